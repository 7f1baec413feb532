import { isObject } from './check.js';
import { isEmitter, isFunction, promiseOf, runningPromiseOf, type Callable } from './functions.js';
import { dispose } from './host.js';

const DISPOSE_METHODS = ['unsubscribe', 'remove', 'dispose', dispose];

/** What a library returns from a subscribing call, so that the subscription can be undone. */
export type Handle =
  | (() => unknown)
  | { unsubscribe(): unknown }
  | { remove(): unknown }
  | { dispose(): unknown }
  | { [Symbol.dispose](): unknown };

/**
 * Whether an emitter is itself a subscription. It could also be a widget, which `remove()` would
 * destroy, or a client, whose `unsubscribe` would end other subscriptions.
 */
const isSubscription = ({ unsubscribe, connect }: Record<PropertyKey, unknown>): boolean =>
  isFunction(unsubscribe) && unsubscribe.length === 0 && !connect;

/** If `result` is the handle of a subscription to `source`, returns the function that undoes it. */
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

/**
 * Returns `result` if it is the promise of a handle. A handle that merely has a `then` is not one.
 */
export const pendingHandle = (result: unknown, source?: unknown): Promise<unknown> | undefined =>
  result !== source && disposerOf(result) ? runningPromiseOf(result) : promiseOf(result, source);
