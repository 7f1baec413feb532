import { refuse } from '../core/check.js';
import { isThenable, noop, runningPromiseOf } from '../core/functions.js';
import type { Event } from './event.js';

/** Whether the `filter` of `iterate` keeps an event. Its failure goes to `onError`. */
export function passes(
  filter: (item: Event) => unknown,
  item: Event,
  onError: (error: unknown) => void,
): boolean {
  try {
    const answer = filter(item);
    if (!isThenable(answer)) return Boolean(answer);
    // A promise is truthy, and would keep every event.
    runningPromiseOf(answer)?.catch(noop);
    return refuse('filter', 'synchronous, unlike the method of that name', answer);
  } catch (error) {
    onError(error);
    return false;
  }
}
