import type { Driver } from '../core/driver.js';
import { hasMethod, type Callable } from '../core/functions.js';
import { undoerOf } from '../core/handle.js';
import type { Observable } from '../types/streamable.js';
import { openCallbacks, type SubscribeOptions } from './subscribe.js';

/** The symbol is a polyfill's, which may be loaded after the source's library, or after us. */
const interopKeyOf = (source: unknown): PropertyKey | undefined =>
  [(Symbol as { observable?: symbol }).observable, '@@observable'].find(
    (key) => key && hasMethod(source, key),
  );

/** Whether `openObservable` takes it: an Observable, a store, or what offers an Observable. */
export const isObservable = (source: unknown): boolean =>
  hasMethod(source, 'subscribe') || interopKeyOf(source) !== undefined;

/** RxJS and its kin return a subscription. The web's own Observable takes a signal instead. */
export function openObservable<T>(
  observable: Observable<T>,
  options: SubscribeOptions = {},
): Driver<T> {
  return openCallbacks<T>(({ push, close, fail }) => {
    const key = interopKeyOf(observable);
    const source = (
      key ? (observable as unknown as Record<PropertyKey, Callable>)[key]?.() : observable
    ) as {
      subscribe: Callable;
    };
    const controller = new AbortController();
    const observer = { next: push, error: fail, complete: close };
    const subscription = source.subscribe(observer, { signal: controller.signal });
    return (
      undoerOf(subscription) ??
      (() => {
        controller.abort();
      })
    );
  }, options);
}
