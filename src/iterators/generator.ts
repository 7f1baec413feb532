// A generator that a user has written for `from` or `through`. It receives a signal, because
// `return()` cannot interrupt a generator that is waiting.

import { Driver } from '../core/driver.js';
import { Scope } from '../core/scope.js';
import { END, type Reader } from '../core/reader.js';
import { isObject, show } from '../core/check.js';
import { now, GRACE_PERIOD_MS, withGracePeriod } from '../core/timer.js';
import { noop, runningPromiseOf, type Callable } from '../core/functions.js';
import { nextTurn } from '../core/host.js';
import { open, returnedIterable, type Opened } from './iterable.js';

/** The names, class names and codes that libraries use for an aborted call, in quotes. */
const ABORT_ERROR =
  /(Abort|"RequestAborted|"Cancell?(ed)?)Error"|ERR_(ABORTED|CANCELED)"|ABORT_ERR"/;

/** Whether the abort of `signal` caused `error`. A message says nothing reliable about that. */
function isCausedByAbort(signal: AbortSignal, error: unknown): boolean {
  const causes = new Set([error]);
  for (const each of causes) {
    if (each === signal.reason) return signal.aborted;
    if (!isObject(each)) continue;
    const cause = each.cause as Error | null | undefined;
    const labels = [each.name, each.code, (each.constructor as Callable | undefined)?.name];
    // A call that was aborted by a timeout of its own has failed.
    if (cause?.name !== 'TimeoutError' && labels.some((label) => ABORT_ERROR.test(show(label))))
      return signal.aborted;
    if (cause) causes.add(cause);
  }
  return false;
}

/** The response of an aborted `http.request` fails with this error, which has no `cause`. */
const isHttpAbort = (error: unknown): boolean =>
  isObject(error) && error.code === 'ECONNRESET' && error.message === 'aborted';

/**
 * A generator that obeys its signal usually finishes within one turn, and then no timer is needed.
 */
async function awaitAtMost(ms: number, over: Promise<unknown>): Promise<void> {
  const deadline = now() + ms;
  const isLate = await Promise.race([over.then(noop), nextTurn().then(() => true)]);
  const left = deadline - now();
  if (isLate && left > 0) await withGracePeriod(over, left);
}

/** Milliseconds to wait for a generator that can notice the abort, and is probably cleaning up. */
const CLEANUP_PERIOD_MS = 5000;

export type Generate = (context: { readonly signal: AbortSignal }) => unknown;

export interface GeneratorOptions {
  onEnd(): void;
  /** Whether the generator is waiting for something that the abort rejects. */
  isInterruptible(): boolean;
}

/** Calls `generate`, and opens its result. Abort `signal` before cancelling the result. */
export function openGenerated<Item>(
  generate: Generate,
  signal: AbortSignal,
  options?: GeneratorOptions,
): Opened<Item> {
  let hasTakenSignal = false;
  const result = generate({
    get signal() {
      hasTakenSignal = true;
      return signal;
    },
  });
  // An async function is refused with a `TypeError`, so its own rejection is not reported as well.
  runningPromiseOf(result)?.catch(noop);
  const dropIfAborted = (error: unknown): void => {
    if (!isCausedByAbort(signal, error)) throw error;
  };
  return open(returnedIterable<Item>(result), 'outer', {
    onEnd: () => options?.onEnd(),
    awaitReturn(returned, step) {
      if (!step) return returned.catch(dropIfAborted);
      const stepped = step.catch((error: unknown) => {
        if (!isHttpAbort(error)) dropIfAborted(error);
      });
      const over = Promise.all([stepped, returned.catch(dropIfAborted)]);
      const noticesAbort = hasTakenSignal || options?.isInterruptible();
      return awaitAtMost(noticesAbort ? CLEANUP_PERIOD_MS : GRACE_PERIOD_MS, over);
    },
  });
}

/** Opens a generator function as a source. A close aborts its signal, and ends it with no error. */
export function openFunction<Item>(generate: Generate): Driver<Item> {
  const controller = new AbortController();
  const { signal } = controller;
  const { driver } = openGenerated<Item>(generate, signal);
  const scope = new Scope();
  // This comes first, so that the signal aborts before `return()` is called.
  scope.own({
    close(): undefined {
      controller.abort();
    },
    cancel({ cause, isUrgent }): undefined {
      if (isUrgent || !driver.hasStopped) controller.abort(cause?.error);
    },
  });
  scope.own(driver);
  const reader: Reader<Item> = {
    wakesInContext: driver.wakesInContext,
    poll(wake) {
      try {
        return driver.poll(wake);
      } catch (error) {
        // The function may have returned a flow that uses the signal, and that flow throws the
        // abort.
        if (isCausedByAbort(signal, error)) return END;
        throw error;
      }
    },
  };
  return new Driver(reader, scope, undefined, driver.state);
}
