import { Timer } from '../core/timer.js';
import type { Driver } from '../core/driver.js';
import type { Scope } from '../core/scope.js';
import { WAIT, type Reader } from '../core/reader.js';
import { LatestSlot } from './latest-slot.js';
import { readingAhead, type Receiver } from './read-ahead.js';

// An alias, which a user's declarations can spell out.
export type DebounceOptions = {
  /**
   * Milliseconds after which the newest item is given though items have not stopped.
   * @default Infinity
   */
  maxWait?: number | undefined;
};

/** Each item after which `ms` pass with no newer one, and the newest when one has waited `maxWait`. */
export function debounce<Item>(
  source: Driver<Item>,
  scope: Scope,
  ms: number,
  maxWait: number,
): Reader<Item> {
  const output = new LatestSlot<Item>();
  let pending: Item | typeof WAIT = WAIT;

  const flush = (): void => {
    const item = pending;
    pending = WAIT;
    timer.stop();
    patience.stop();
    if (item !== WAIT) output.put(item);
  };
  const timer = new Timer(flush);
  const patience = new Timer(flush);
  scope.onRelease(timer.stop);
  scope.onRelease(patience.stop);

  const receiver: Receiver<Item> = {
    isGathering: () => pending !== WAIT,
    onItem(item) {
      if (pending === WAIT) patience.set(maxWait);
      pending = item;
      timer.stop();
    },
    // One timer for a whole burst, and none that could ring halfway through it.
    onIdle() {
      if (pending !== WAIT && !timer.isSet) timer.set(ms);
    },
    onEnd(failure) {
      flush();
      output.end(failure);
    },
  };
  return readingAhead(source, scope, receiver, output);
}
