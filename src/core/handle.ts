import { isObject } from './check.js';
import { isEmitter, isFunction, promiseOf, runningPromiseOf, type Callable } from './functions.js';
import { dispose } from './host.js';

const DISPOSE_METHODS = ['unsubscribe', 'remove', 'dispose', dispose];

/** What a library gives back for a subscription, so that it can be undone. */
export type Handle =
  | (() => unknown)
  | { unsubscribe(): unknown }
  | { remove(): unknown }
  | { dispose(): unknown }
  | { [Symbol.dispose](): unknown };

/**
 * An emitter may be a subscription, but as well a widget, which `remove()` would destroy, or a
 * client, whose `unsubscribe` ends other people's subscriptions.
 */
const isSubscription = ({ unsubscribe, connect }: Record<PropertyKey, unknown>): boolean =>
  isFunction(unsubscribe) && unsubscribe.length === 0 && !connect;

/** How to undo a subscription to `source`, if `result` is its handle. */
export function disposerOf(result: unknown, source?: unknown): (() => unknown) | undefined {
  if (!isObject(result)) return undefined;
  if (isEmitter(result)) {
    if (!isSubscription(result)) return undefined;
  } else if (isFunction(result)) return () => promiseOf(result(), source);
  const key = DISPOSE_METHODS.find((each) => isFunction(result[each]));
  if (key === undefined) return undefined;
  return () => {
    const outcome = (result[key] as Callable)();
    return outcome === result ? undefined : promiseOf(outcome, source);
  };
}

/** The promise of a handle, if `result` is one. A handle with a `then` of its own is only a handle. */
export const pendingHandle = (result: unknown, source?: unknown): Promise<unknown> | undefined =>
  result !== source && disposerOf(result) ? runningPromiseOf(result) : promiseOf(result, source);
