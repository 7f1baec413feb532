import { Timer } from '../core/timer.js';
import type { Driver } from '../core/driver.js';
import type { Scope } from '../core/scope.js';
import { WAIT, type Reader } from '../core/reader.js';
import { LatestSlot } from './latest-slot.js';
import { keepNewest, type Receiver } from './read-ahead.js';

/**
 * Yields the first item at once, and then the latest of each window. Each output starts a window.
 */
export function throttle<Item>(source: Driver<Item>, scope: Scope, ms: number): Reader<Item> {
  const output = new LatestSlot<Item>();
  let pending: Item | typeof WAIT = WAIT;
  let isWindowOpen = false;

  const emitPending = (): void => {
    const item = pending;
    pending = WAIT;
    isWindowOpen = item !== WAIT;
    if (item === WAIT) return;
    timer.set(ms);
    output.put(item);
  };
  const timer = new Timer(emitPending);
  scope.onRelease(timer.stop);

  const receiver: Receiver<Item> = {
    isGathering: () => pending !== WAIT,
    onItem(item) {
      pending = item;
      if (!isWindowOpen) emitPending();
    },
    onEnd(failure) {
      emitPending();
      timer.stop();
      output.end(failure);
    },
  };
  return keepNewest(source, scope, receiver, output);
}
