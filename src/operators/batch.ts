import { createClock } from '../core/clock.js';
import { noop } from '../core/functions.js';
import { END, endWith, WAIT, type Failure, type Reader, type Wake } from '../core/reader.js';

export interface BatchOptions {
  /** Most items in a batch. */
  size: number;
  /**
   * Milliseconds from a batch's first item to its release. `0` gives whatever is unread now.
   * Without it, a batch waits until it is full.
   */
  within?: number | undefined;
}

export function batch<Item>(source: Reader<Item>, { size, within }: BatchOptions): Reader<Item[]> {
  let items: Item[] = [];
  let isDue = within === 0;
  let hasEnded = false;
  let failure: Failure | undefined;
  let wake: Wake = noop;

  const clock = createClock(() => {
    isDue = true;
    wake();
  });

  const fill = (): void => {
    try {
      while (!hasEnded && items.length < size) {
        const item = source.poll(within ? readAhead : wake);
        if (item === WAIT) return;
        if (item === END) hasEnded = true;
        // A callback further up may have ended the flow from inside the poll.
        else if (!(hasEnded as boolean) && items.push(item) === 1 && within) clock.set(within);
      }
    } catch (error) {
      failure = { error };
      hasEnded = true;
    }
    clock.set();
  };

  // A timed batch fills while the reader is busy, so that its time runs from its first item.
  const readAhead = (): void => {
    fill();
    wake();
  };

  return {
    poll(onReady) {
      wake = onReady;
      fill();
      if (items.length === 0) return hasEnded ? endWith(failure) : WAIT;
      if (items.length < size && !isDue && !hasEnded) return WAIT;
      const full = items;
      items = [];
      if (within) {
        isDue = false;
        clock.set();
        queueMicrotask(readAhead);
      }
      return full;
    },
    close() {
      source.close();
    },
    cancel() {
      hasEnded = true;
      items = [];
      clock.set();
      return source.cancel();
    },
  };
}
