import { Timer } from '../core/timer.js';
import type { Driver } from '../core/driver.js';
import type { Scope } from '../core/scope.js';
import { WAIT, type Reader } from '../core/reader.js';
import { LatestSlot } from './latest-slot.js';
import { keepNewest, type Receiver } from './read-ahead.js';

// This is a type alias, so that a user's declaration file can spell it out.
export type DebounceOptions = {
  /**
   * The number of milliseconds after which the newest item is yielded, even if items keep arriving.
   * @default Infinity
   */
  maxWait?: number | undefined;
};

/** Yields an item after `ms` with no newer item, or the newest item after `maxWait`. */
export function debounce<Item>(
  source: Driver<Item>,
  scope: Scope,
  ms: number,
  maxWait: number,
): Reader<Item> {
  const output = new LatestSlot<Item>();
  let pending: Item | typeof WAIT = WAIT;

  const emitPending = (): void => {
    const item = pending;
    pending = WAIT;
    timer.stop();
    maxWaitTimer.stop();
    if (item !== WAIT) output.put(item);
  };
  const timer = new Timer(emitPending);
  const maxWaitTimer = new Timer(emitPending);
  scope.onRelease(timer.stop);
  scope.onRelease(maxWaitTimer.stop);

  const receiver: Receiver<Item> = {
    isGathering: () => pending !== WAIT,
    onItem(item) {
      if (pending === WAIT) maxWaitTimer.set(maxWait);
      pending = item;
      timer.stop();
    },
    // The timer starts after a burst, so that it is set only once and cannot fire halfway through.
    onIdle() {
      if (pending !== WAIT && !timer.isSet) timer.set(ms);
    },
    onEnd(failure) {
      emitPending();
      output.end(failure);
    },
  };
  return keepNewest(source, scope, receiver, output);
}
