import type { Driver } from '../core/driver.js';
import { undoerOf } from '../core/handle.js';
import type { Observable, Observer } from '../types/streamable.js';
import { openCallbacks } from './subscribe.js';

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
