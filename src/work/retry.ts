import { aDelay, isObject } from '../core/check.js';
import { atOnce, type WorkSettings } from './options.js';

/** The wait before the next attempt. It throws the job's failure if there is to be none. */
export function delayAfter(
  error: unknown,
  attempt: number,
  { retries, retryIf, retryDelay }: WorkSettings<never>,
): number {
  try {
    if (attempt > retries) throw error;
    if (retryIf && !atOnce(retryIf(error, attempt), 'retryIf()', 'a boolean')) throw error;
    if (typeof retryDelay === 'number') return retryDelay;
    const delay = atOnce(retryDelay(attempt, error), 'retryDelay()', 'a number');
    aDelay(delay, 'retryDelay()');
    return delay;
  } catch (thrown) {
    if (thrown !== error) addCause(thrown, error);
    throw thrown;
  }
}

/** Leaves alone an error that has a cause, or is itself among the causes of `cause`. */
function addCause(error: unknown, cause: unknown): void {
  const chain = new Set([cause]);
  for (const link of chain) if (isObject(link)) chain.add(link.cause);
  if (!isObject(error) || 'cause' in error || chain.has(error)) return;
  Reflect.defineProperty(error, 'cause', { value: cause, writable: true, configurable: true });
}
