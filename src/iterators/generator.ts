import { Driver } from '../core/driver.js';
import { Scope } from '../core/scope.js';
import { END, type Reader } from '../core/reader.js';
// A generator that the user has written for a flow. It gets a signal, because `return()` cannot reach
// it while it waits.

import { isObject } from '../core/check.js';
import { now, GRACE_PERIOD_MS, withGracePeriod } from '../core/timer.js';
import { noop, runningPromiseOf } from '../core/functions.js';
import { nextTurn } from '../core/host.js';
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

/** A source that is a function of the user's own. A close aborts its signal, and ends it quietly. */
export function openFunction<Item>(
  generate: (context: { signal: AbortSignal }) => unknown,
): Driver<Item> {
  const controller = new AbortController();
  const { signal } = controller;
  const { driver } = openGenerated<Item>(generate({ signal }), signal);
  const scope = new Scope();
  // First, so that it hears of the abort before it is told to return.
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
        // It may have given a flow, with that signal.
        if (stemsFrom(signal, error)) return END;
        throw error;
      }
    },
  };
  return new Driver(reader, scope, undefined, driver.state);
}
