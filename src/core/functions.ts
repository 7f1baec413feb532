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

/** Runs a user's hook, and hands its failure to `onError` whether it throws or rejects. */
export function guard(hook: () => unknown, onError: (error: unknown) => unknown): void {
  try {
    const result = hook();
    if (isThenable(result)) result.then(undefined, onError);
  } catch (error) {
    onError(error);
  }
}

/** The same promise, which may now be left alone without becoming an unhandled rejection. */
export function quietly<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(noop);
  return promise;
}
