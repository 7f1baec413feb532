import { refuse } from '../core/check.js';
import { isThenable, noop, runningPromiseOf } from '../core/functions.js';
import type { Event, EventCallback } from './event.js';

/** Returns whether `filter` keeps an event. If the filter throws, its error goes to `onError`. */
export function passes(
  filter: EventCallback,
  item: Event,
  onError: (error: unknown) => void,
): boolean {
  try {
    const result = filter(item);
    if (!isThenable(result)) return Boolean(result);
    // A promise is truthy, so an async filter would keep every event.
    runningPromiseOf(result)?.catch(noop);
    return refuse('filter', 'synchronous, unlike the method of that name', result);
  } catch (error) {
    onError(error);
    return false;
  }
}
