import { Clock } from '../core/clock.js';
import type { Driver } from '../core/driver.js';
import type { Owner } from '../core/scope.js';
import { WAIT, type Reader } from '../core/reader.js';
import { Newest } from './latest-slot.js';
import { readingAhead, type Receiver } from './read-ahead.js';

/** The first item at once, and then the latest of each window. Each item given opens a window. */
export function throttle<Item>(source: Driver<Item>, owner: Owner, ms: number): Reader<Item> {
  const output = new Newest<Item>();
  let pending: Item | typeof WAIT = WAIT;
  let isWindowOpen = false;

  const flush = (): void => {
    const item = pending;
    pending = WAIT;
    isWindowOpen = item !== WAIT;
    if (item === WAIT) return;
    clock.set(ms);
    output.put(item);
  };
  const clock = new Clock(flush);
  owner.onRelease(clock.stop);

  const receiver: Receiver<Item> = {
    isGathering: () => pending !== WAIT,
    onItem(item) {
      pending = item;
      if (!isWindowOpen) flush();
    },
    onEnd(failure) {
      flush();
      clock.stop();
      output.end(failure);
    },
  };
  return readingAhead(source, owner, receiver, output);
}
