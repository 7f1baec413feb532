import { isThenable, noop } from './functions.js';
import type { Exit } from './reader.js';

export type Cleanup = () => unknown;

/**
 * Runs every cleanup now, whichever of them fail. The exit waits for them all, and then rejects
 * with the first error. It may be left alone without becoming an unhandled rejection.
 */
export function release(cleanups: readonly Cleanup[]): Exit {
  let pending: PromiseLike<unknown>[] | undefined;
  for (const cleanup of cleanups) {
    let result: unknown;
    try {
      result = cleanup();
    } catch (error) {
      result = Promise.reject(error);
    }
    if (isThenable(result)) (pending ??= []).push(result);
  }
  if (!pending) return;
  const exit = Promise.allSettled(pending).then((outcomes) => {
    for (const outcome of outcomes) if ('reason' in outcome) throw outcome.reason;
  });
  exit.catch(noop);
  return exit;
}
