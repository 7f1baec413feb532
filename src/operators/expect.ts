import { refuse, show } from '../core/check.js';
import { listEvents } from '../core/errors.js';
import { toList } from '../core/names.js';
import type { AnyEvent } from '../types/items.js';
import type { Wanted } from './read.js';

/** Checks the names that are given to `expect`. */
export function expectation(given: unknown): Wanted<unknown> {
  const names = toList(given, 'names');
  if (names.length === 0) refuse('names', 'at least one event name', given, RangeError);
  return {
    names,
    refuse(item) {
      const event = (item as Partial<AnyEvent> | undefined)?.event;
      if (names.includes(event as PropertyKey)) return undefined;
      const message = `Expected ${listEvents(names)}, but ${show(event)} came. It is still unread.`;
      return Object.assign(new Error(message), {
        code: 'ERR_EMITLOOP_UNEXPECTED_EVENT',
        event,
        expected: names,
      });
    },
  };
}
