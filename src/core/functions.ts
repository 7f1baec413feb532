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
 * Returns `result` as a promise, if it should be awaited. A chainable method returns its source
 * instead, and calling the `then` of a source may run a query or send a request.
 */
export const promiseOf = (result: unknown, source?: unknown): Promise<unknown> | undefined =>
  result !== source && isThenable(result) && !isEmitter(result)
    ? Promise.resolve(result)
    : undefined;

/**
 * Like `promiseOf`, for a call that need not return a promise. A real promise, of any library, is
 * already running and may still fail. Any other thenable would only be started by a call of `then`.
 */
export const runningPromiseOf = (result: unknown): Promise<unknown> | undefined =>
  isThenable(result) && hasMethod(result.constructor, 'resolve') ? promiseOf(result) : undefined;

/** Runs a user's hook, and passes its error to `onError`, whether the hook throws or rejects. */
export function guard(hook: () => unknown, onError: (error: unknown) => unknown): void {
  try {
    runningPromiseOf(hook())?.catch(onError);
  } catch (error) {
    onError(error);
  }
}

/** Returns `promise`, which can now be ignored without causing an unhandled rejection. */
export function markHandled<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(noop);
  return promise;
}
