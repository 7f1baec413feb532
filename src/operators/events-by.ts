import { refuse } from '../core/check.js';
import { isName } from '../core/names.js';
import type { AnyEvent } from '../types/items.js';

/** Checks `key`, and returns the function that turns a tagged message into an event. */
export function eventBy(key: unknown): (message: unknown) => AnyEvent {
  if (!isName(key)) refuse('key', 'the name of a property', key);
  return (message) => {
    const event = (message as Record<PropertyKey, unknown> | null | undefined)?.[key];
    if (!isName(event)) refuse(`item.${String(key)}`, 'an event name', event);
    return { event, args: [message] };
  };
}
