export type Callable = (...args: unknown[]) => unknown;

export const noop = (): void => undefined;

export const isFunction = (value: unknown): value is Callable => typeof value === 'function';

export const hasMethod = (value: unknown, key: PropertyKey): boolean =>
  isFunction((value as Record<PropertyKey, unknown> | null | undefined)?.[key]);

export const hasMethods = (value: unknown, keys: readonly PropertyKey[]): boolean =>
  keys.every((key) => hasMethod(value, key));

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  (typeof value === 'object' || typeof value === 'function') &&
  isFunction((value as { then?: unknown } | null)?.then);

export const isEmitter = (value: unknown): boolean =>
  hasMethod(value, 'on') || hasMethod(value, 'addListener') || hasMethod(value, 'addEventListener');

/**
 * What a call that may be async gave, if that is to be waited for. A call that chains gives a source
 * instead, whose `then` may run a query or send a request.
 */
export const promiseOf = (result: unknown, source?: unknown): Promise<unknown> | undefined =>
  result !== source && isThenable(result) && !isEmitter(result)
    ? Promise.resolve(result)
    : undefined;

/**
 * The same for a call of which no promise was asked. A promise of any library is under way already,
 * and may yet fail. Any other thenable would only be set off.
 */
export const runningPromiseOf = (result: unknown): Promise<unknown> | undefined =>
  isThenable(result) && hasMethod(result.constructor, 'resolve') ? promiseOf(result) : undefined;

/** Runs a user's hook, and hands its failure to `onError` whether it throws or rejects. */
export function guard(hook: () => unknown, onError: (error: unknown) => unknown): void {
  try {
    runningPromiseOf(hook())?.catch(onError);
  } catch (error) {
    onError(error);
  }
}

/** The same promise, which may now be left alone without becoming an unhandled rejection. */
export function markHandled<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(noop);
  return promise;
}
