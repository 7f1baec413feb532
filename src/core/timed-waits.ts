import type { Driver } from './driver.js';
import { Timer } from './timer.js';
import { noop } from './functions.js';
import type { Scope } from './scope.js';
import { isPending, type Polled, type Reader, type Wake } from './reader.js';

/**
 * Measures how long `source` keeps its reader waiting. The time that a slow reader takes is not
 * counted, nor is the time inside a poll. After `limit()` ms with no item, the poll returns the
 * result of `onExpiry`.
 */
export function timeWaits<Item, Extra>(
  source: Driver<Item>,
  scope: Scope,
  limit: () => number,
  onExpiry: () => Polled<Extra>,
): Reader<Item | Extra> {
  let hasExpired = false;
  let wake: Wake = noop;
  const timer = new Timer(() => {
    hasExpired = true;
    wake();
  });
  const onSourceReady = (): void => {
    timer.setPaused(true);
    wake();
  };
  scope.onRelease(timer.stop);
  scope.useTimeSlice();
  scope.onStopWaiting = () => {
    timer.stop();
    hasExpired = false;
    source.stopWaiting(onSourceReady);
  };

  return {
    poll(onReady) {
      wake = onReady;
      const item = source.poll(onSourceReady);
      const isDue = hasExpired;
      hasExpired = false;
      if (!isPending(item) || scope.isReleased) {
        timer.stop();
        return item;
      }
      if (isDue) return onExpiry();
      timer.setPaused(false);
      if (!timer.isSet) timer.set(limit());
      return item;
    },
  };
}
