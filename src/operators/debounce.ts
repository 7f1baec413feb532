import { Clock } from '../core/clock.js';
import type { Driver } from '../core/driver.js';
import type { Owner } from '../core/scope.js';
import { WAIT, type Reader } from '../core/reader.js';
import { Newest } from './latest-slot.js';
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
  owner: Owner,
  ms: number,
  maxWait: number,
): Reader<Item> {
  const output = new Newest<Item>();
  let pending: Item | typeof WAIT = WAIT;

  const flush = (): void => {
    const item = pending;
    pending = WAIT;
    clock.stop();
    patience.stop();
    if (item !== WAIT) output.put(item);
  };
  const clock = new Clock(flush);
  const patience = new Clock(flush);
  owner.onRelease(clock.stop);
  owner.onRelease(patience.stop);

  const receiver: Receiver<Item> = {
    isGathering: () => pending !== WAIT,
    onItem(item) {
      if (pending === WAIT) patience.set(maxWait);
      pending = item;
      clock.stop();
    },
    // One timer for a whole burst, and none that could ring halfway through it.
    onLull() {
      if (pending !== WAIT && !clock.isSet) clock.set(ms);
    },
    onEnd(failure) {
      flush();
      output.end(failure);
    },
  };
  return readingAhead(source, owner, receiver, output);
}
