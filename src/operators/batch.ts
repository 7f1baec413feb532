import { Clock } from '../core/clock.js';
import type { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { holding } from '../core/origin.js';
import type { Owner } from '../core/owner.js';
import { END, endWith, WAIT, type Failure, type Reader, type Wake } from '../core/reader.js';
import { pollForLull } from '../core/turns.js';
import { ReadAhead } from './read-ahead.js';

// An alias, which a user's declarations can spell out.
export type BatchOptions = {
  /** Most items in a batch. Required. */
  size: number;
  /**
   * Milliseconds from a batch's first item to its release. `0` gives whatever is unread now.
   * @default Infinity: a batch waits until it is full
   */
  within?: number | undefined;
};

/** Batches that fill only while the reader asks. */
function untimed<Item>(source: Driver<Item>, size: number, givesPartial: boolean): Reader<Item[]> {
  let items: Item[] = [];
  let ending: { readonly failure?: Failure } | undefined;
  let isDue = false;
  const onLull = (): void => {
    isDue = givesPartial;
  };
  return {
    origin: holding(source.origin, () => (items.length > 0 ? 'gathering' : undefined)),
    poll(wake) {
      try {
        while (!ending && items.length < size) {
          const item = pollForLull(source, wake, onLull);
          if (item === WAIT) break;
          if (item === END) ending = {};
          else items.push(item);
          isDue = false;
        }
      } catch (error) {
        ending = { failure: { error } };
      }
      if (items.length === 0) return ending ? endWith(ending.failure) : WAIT;
      if (items.length < size && !isDue && !ending) return WAIT;
      const full = items;
      items = [];
      return full;
    },
  };
}

/** Batches that fill while the reader is busy, so that the time of each runs from its first item. */
function timed<Item>(source: Driver<Item>, owner: Owner, size: number, ms: number): Reader<Item[]> {
  let items: Item[] = [];
  let isDue = false;
  let ending: { readonly failure: Failure | undefined } | undefined;
  let wake: Wake = noop;

  const makeDue = (): void => {
    clock.stop();
    isDue = true;
    wake();
  };
  const clock = new Clock(makeDue);
  owner.onRelease(clock.stop);

  const ahead = new ReadAhead(source, owner, {
    hasRoom: () => items.length < size,
    onItem(item) {
      if (items.push(item) === size) makeDue();
      else if (items.length === 1) clock.set(ms);
    },
    onEnd(failure) {
      ending = { failure };
      makeDue();
    },
  });

  return {
    origin: holding(source.origin, () => {
      if (items.length === 0) return undefined;
      return isDue ? 'ready' : 'gathering';
    }),
    poll(onDue) {
      wake = noop;
      ahead.catchUp();
      if (items.length === 0 && ending) return endWith(ending.failure);
      if (!isDue) {
        wake = onDue;
        return WAIT;
      }
      const full = items;
      items = [];
      isDue = false;
      ahead.wake();
      return full;
    },
  };
}

export function batch<Item>(
  source: Driver<Item>,
  owner: Owner,
  { size, within }: BatchOptions,
): Reader<Item[]> {
  return within ? timed(source, owner, size, within) : untimed(source, size, within === 0);
}
