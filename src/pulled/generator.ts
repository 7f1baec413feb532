// A generator that the user has written for a flow. It gets a signal, because `return()` cannot reach
// it while it waits.

import { now } from '../core/clock.js';
import { noop, runningPromiseOf } from '../core/functions.js';
import { nextTurn } from '../core/host.js';
import { PATIENCE, withPatience } from '../core/patience.js';
import { open, returnedIterable, type Opened } from './iterable.js';

/** Whether `error` is the abort of `signal`, or stems from it. */
export function stemsFrom(signal: AbortSignal, error: unknown): boolean {
  const { name, cause } = Object(error) as Partial<Error>;
  return signal.aborted && (name === 'AbortError' || [error, cause].includes(signal.reason));
}

/** One that heeds its signal is over within a turn, and then leaving has needed no timer. */
async function awaitHeeding(returned: Promise<unknown>): Promise<void> {
  const deadline = now() + PATIENCE;
  const isLate = await Promise.race([returned.then(noop), nextTurn().then(() => true)]);
  const left = deadline - now();
  if (isLate && left > 0) await withPatience(returned, left);
}

/** Opens what the user's function returned. Whoever leaves it must abort `signal` first. */
export function openGenerated<Item>(
  result: unknown,
  signal: AbortSignal,
  onEnd: () => void = noop,
): Opened<Item> {
  // An async function in place of an async generator is refused, and that is its only error.
  runningPromiseOf(result)?.catch(noop);
  return open(returnedIterable<Item>(result), 'outer', {
    onEnd,
    awaitReturn(returned, wasReading) {
      const over = returned.catch((error: unknown) => {
        if (!stemsFrom(signal, error)) throw error;
      });
      return wasReading ? awaitHeeding(over) : over;
    },
  });
}
