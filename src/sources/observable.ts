import type { Driver } from '../core/driver.js';
import { undoerOf } from '../core/handle.js';
import { openCallbacks } from './subscribe.js';

interface Observer<T> {
  next: (value: T) => void;
  error: (error: unknown) => void;
  complete: () => void;
}

export interface Observable<T> {
  // The second member lets `T` be inferred from RxJS, whose last overload takes a function.
  subscribe(observer: Observer<T> & ((value: T) => void)): unknown;
}

/** RxJS and its kin return a subscription. The web's own Observable takes a signal instead. */
export function openObservable<T>(observable: Observable<T>): Driver<T> {
  const source = observable as unknown as {
    subscribe(observer: Observer<T>, options: { signal: AbortSignal }): unknown;
  };
  return openCallbacks<T>(({ push, close, fail }) => {
    const controller = new AbortController();
    const observer = { next: push, error: fail, complete: close };
    const subscription = source.subscribe(observer, { signal: controller.signal });
    return (
      undoerOf(subscription) ??
      (() => {
        controller.abort();
      })
    );
  }, {});
}
