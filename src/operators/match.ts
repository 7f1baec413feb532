import { aFunction, anObject, show } from '../core/check.js';
import type { Callable } from '../core/functions.js';
import type { AnyEvent } from '../types/items.js';

/** Checks `handlers`, and returns a function that calls the right handler for an item. */
export function dispatcher(
  handlers: object,
  flow: { readonly hasStopped: boolean },
): (item: AnyEvent, index: number) => unknown {
  anObject(handlers, 'handlers');
  const table = handlers as Record<PropertyKey, Callable>;
  for (const name of Reflect.ownKeys(table)) aFunction(table[name], `handlers[${show(name)}]`);

  // Events tend to come in runs of one name, so the last lookup is cached.
  let lastName: unknown = table;
  let handler: Callable | undefined;
  // `match` may itself be called inside an `emit`, so the first handler waits for a microtask.
  const dispatchSoon = (item: AnyEvent): unknown =>
    Promise.resolve().then(() => flow.hasStopped || dispatch(item, 1));

  const dispatch = (item: AnyEvent, index: number): unknown => {
    if (index === 0) return dispatchSoon(item);
    const { event, args } = item;
    if (event !== lastName) {
      lastName = event;
      handler = table[event];
      // A member that every object inherits, such as `constructor`, is not a handler.
      if (handler === ({} as typeof table)[event]) handler = undefined;
      if (!handler) aFunction(handler, `handlers[${show(event)}]`);
    }
    // Most events have one argument, and a plain call is much cheaper than spreading.
    if (args.length === 1) return (handler as Callable).call(table, args[0]);
    return (handler as Callable).apply(table, args as unknown[]);
  };
  return dispatch;
}
