import type { Driver } from '../core/driver.js';
import { isThenable } from '../core/functions.js';
import { delegating, ON_DEMAND } from '../core/source-state.js';
import type { Scope } from '../core/scope.js';
import { WAIT, type Reader } from '../core/reader.js';
import { timeWaits } from '../core/timed-waits.js';
import { LatestSlot } from './latest-slot.js';

/** Yields the source's items, and the result of `callback` whenever the reader has waited `ms`. */
export function whenIdle(
  source: Driver<unknown>,
  scope: Scope,
  ms: number,
  callback: () => unknown,
): Reader<unknown> {
  // Holds the result of an async callback. The callback is not called again until that has been
  // read.
  const promised = new LatestSlot<unknown>();
  let isCalling = false;
  let wasOwnItem = false;

  const call = (): unknown => {
    const result = callback();
    wasOwnItem = true;
    if (!isThenable(result)) return result;
    isCalling = true;
    Promise.resolve(result).then(
      (item) => {
        promised.put(item);
      },
      (error: unknown) => {
        promised.end({ error });
      },
    );
    return WAIT;
  };
  const items = timeWaits(source, scope, () => (isCalling ? Infinity : ms), call);

  return {
    state: delegating(() => source.state, {
      lastEpoch: () => (wasOwnItem ? ON_DEMAND : source.state.lastEpoch()),
    }),
    poll(wake) {
      // The slot is polled first, so that it has `wake` if the poll below starts an async call.
      const own = isCalling && source.state.isExhausted() ? WAIT : promised.poll(wake);
      wasOwnItem = own !== WAIT;
      if (!wasOwnItem) return items.poll(wake);
      isCalling = false;
      return own;
    },
  };
}
