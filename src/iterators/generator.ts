// A generator that the user has written for a flow. It gets a signal, because `return()` cannot reach
// it while it waits.

import { isObject } from '../core/check.js';
import { now } from '../core/timer.js';
import { noop, runningPromiseOf } from '../core/functions.js';
import { nextTurn } from '../core/host.js';
import { GRACE_PERIOD_MS, withGracePeriod } from '../core/patience.js';
import { open, returnedIterable, type Opened } from './iterable.js';

/** Whether `error` comes of the abort of `signal`. Libraries have errors of their own for that. */
export function stemsFrom(signal: AbortSignal, error: unknown): boolean {
  const causes = new Set([error]);
  for (const each of causes) {
    if (each === signal.reason) return signal.aborted;
    if (!isObject(each)) continue;
    const says = (text: unknown): boolean => typeof text === 'string' && /abort|cancel/i.test(text);
    if ([each.name, each.code, each.message].some(says)) return signal.aborted;
    if (each.cause !== undefined) causes.add(each.cause);
  }
  return false;
}

/** One that heeds its signal is mostly over within a turn, and then leaving has needed no timer. */
async function awaitAtMost(ms: number, over: Promise<unknown>): Promise<void> {
  const deadline = now() + ms;
  const isLate = await Promise.race([over.then(noop), nextTurn().then(() => true)]);
  const left = deadline - now();
  if (isLate && left > 0) await withGracePeriod(over, left);
}

export interface Watching {
  onEnd(): void;
  /** Milliseconds for which leaving waits for a step that is under way. */
  gracePeriod(): number;
}

/** Opens what the user's function returned. Whoever leaves it must abort `signal` first. */
export function openGenerated<Item>(
  result: unknown,
  signal: AbortSignal,
  watching?: Watching,
): Opened<Item> {
  // An async function in place of an async generator is refused, and that is its only error.
  runningPromiseOf(result)?.catch(noop);
  const dropIfAborted = (error: unknown): void => {
    if (!stemsFrom(signal, error)) throw error;
  };
  return open(returnedIterable<Item>(result), 'outer', {
    onEnd: () => watching?.onEnd(),
    awaitReturn(returned, step) {
      if (!step) return returned.catch(dropIfAborted);
      const over = Promise.all([step.catch(dropIfAborted), returned.catch(dropIfAborted)]);
      return awaitAtMost(watching?.gracePeriod() ?? GRACE_PERIOD_MS, over);
    },
  });
}
