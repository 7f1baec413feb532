import { abortOf, watchAbort } from './abort.js';
import { aDelay, aSignal, checkOptions } from './check.js';
import { Timer } from './timer.js';
import { TimeoutError } from './errors.js';
import { nextTurn } from './host.js';
import { callSite, withStackOf } from './stack.js';

/**
 * The options of one call that may wait: `read` and `expect` on a flow, `read` and `write` on a
 * channel, and `wait` on a gate.
 *
 * @example
 * ```ts
 * import type { Gate, WaitOptions } from 'emitloop';
 *
 * const briefly: WaitOptions = { timeout: 1000 };
 * const opened = (gate: Gate) => gate.wait(briefly);
 * ```
 */
export interface WaitOptions {
  /**
   * Aborting this signal cancels only this call, which rejects with `signal.reason`. A cancelled
   * read takes no item, and a cancelled write adds none.
   * @default none
   */
  signal?: AbortSignal | undefined;
  /**
   * The number of milliseconds after which only this call is cancelled, and rejects with a
   * `TimeoutError`. A call that does not have to wait succeeds even with `0`.
   * @default Infinity
   */
  timeout?: number | undefined;
}

/** Checks the options of a call that may wait. */
export function checkWait(options: WaitOptions | undefined): void {
  if (options !== undefined) checkOptions(options, { signal: aSignal, timeout: aDelay });
}

/**
 * At an abort or a timeout, calls `withdraw` once with the error. Returns a function that stops
 * watching. The signal must not have aborted yet. A `TimeoutError` gets the stack of this call.
 * The time counts from `startAfter`, if that is given.
 */
export function limitWait(
  { signal, timeout = Infinity }: WaitOptions,
  withdraw: (error: unknown) => void,
  events?: readonly PropertyKey[],
  startAfter?: Promise<void>,
): () => void {
  let timer: Timer | undefined;
  let isWaiting = true;
  const stop = (): void => {
    isWaiting = false;
    unwatch?.();
    timer?.stop();
  };
  const giveUp = (error: unknown): void => {
    if (!isWaiting) return;
    stop();
    withdraw(error);
  };
  const unwatch =
    signal &&
    watchAbort(signal, () => {
      giveUp(abortOf(signal)?.error);
    });
  if (timeout < Infinity) {
    const site = callSite();
    const expire = (): void => {
      giveUp(withStackOf(new TimeoutError(timeout, 'timeout', events), site));
    };
    // A timeout of 0 needs no timer. It lasts one turn, so that any yield of our own ends first.
    if (timeout === 0) void nextTurn().then(expire);
    else {
      timer = new Timer(expire);
      timer.setPaused(!!startAfter);
      timer.set(timeout);
      void startAfter?.then(() => timer?.setPaused(false));
    }
  }
  return stop;
}
