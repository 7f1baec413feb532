import { Clock } from './clock.js';
import { noop } from './functions.js';
import type { Owner } from './scope.js';
import { WAIT, type Polled, type Reader, type Wake } from './reader.js';

/**
 * Times how long `source` keeps its reader waiting, and so never a slow reader. After `limit()` ms,
 * the poll is answered by `onExpiry`, unless the source has something by then.
 */
export function timeWaits<Item, Extra>(
  source: Reader<Item>,
  owner: Owner,
  limit: () => number,
  onExpiry: () => Polled<Extra>,
): Reader<Item | Extra> {
  let hasExpired = false;
  let wake: Wake = noop;
  const clock = new Clock(() => {
    hasExpired = true;
    wake();
  });
  const onSourceReady = (): void => {
    clock.hold(true);
    wake();
  };
  owner.onRelease(clock.stop);
  owner.giveTurns();

  return {
    poll(onReady) {
      wake = onReady;
      const item = source.poll(onSourceReady);
      const isDue = hasExpired;
      hasExpired = false;
      if (item !== WAIT || owner.isReleased) {
        clock.stop();
        return item;
      }
      if (isDue) return onExpiry();
      clock.hold(false);
      if (!clock.isSet) clock.set(limit());
      return WAIT;
    },
  };
}
