import type { Driver } from '../core/driver.js';
import { isThenable } from '../core/functions.js';
import { behind, ON_DEMAND } from '../core/source-state.js';
import type { Owner } from '../core/scope.js';
import { WAIT, type Reader } from '../core/reader.js';
import { timeWaits } from '../core/timed-waits.js';
import { Newest } from './latest-slot.js';

/** The source's items, and what `callback` gives whenever the reader has waited `ms`. */
export function whenIdle(
  source: Driver<unknown>,
  owner: Owner,
  ms: number,
  callback: () => unknown,
): Reader<unknown> {
  // What an async callback gives. No other is called until that has been read.
  const promised = new Newest<unknown>();
  let isCalling = false;
  let wasOwnItem = false;

  const call = (): unknown => {
    const result = callback();
    wasOwnItem = true;
    if (!isThenable(result)) return result;
    isCalling = true;
    Promise.resolve(result).then(
      (item) => promised.put(item),
      (error: unknown) => {
        promised.end({ error });
      },
    );
    return WAIT;
  };
  const items = timeWaits(source, owner, () => (isCalling ? Infinity : ms), call);

  return {
    origin: behind(() => source.origin, {
      latest: () => (wasOwnItem ? ON_DEMAND : source.origin.latest()),
    }),
    poll(wake) {
      // Asked first for its wake, which a call that is about to be made will need.
      const own = isCalling && source.origin.isSpent() ? WAIT : promised.poll(wake);
      wasOwnItem = own !== WAIT;
      if (!wasOwnItem) return items.poll(wake);
      isCalling = false;
      return own;
    },
  };
}
