import { disposerOf } from '../core/handle.js';
import type { Scope } from '../core/scope.js';
import type { Sink } from './subscribe.js';

type Teardown = { closed?: boolean } | undefined;

/**
 * A function for a store to call, and at once an observer. Behind someone's own `subscribe` may
 * stand RxJS, which takes a function for `next` alone, unless it is a subscription as well. So it is
 * that too, until `scope` closes.
 */
export function callableObserver<T>(sink: Sink<T>, scope: Scope): object {
  const teardowns = new Set<Teardown>();
  const listener = (value: T): void => {
    sink.push(value);
  };
  const observer = Object.assign(listener, {
    next: sink.push,
    error: sink.fail,
    complete: sink.close,
    closed: false,
    add(teardown: Teardown): void {
      // A flattening operator adds one for each item, and does not take it back.
      for (const each of teardowns) if (each?.closed) teardowns.delete(each);
      if (teardown !== observer) teardowns.add(teardown);
      if (observer.closed) observer.unsubscribe();
    },
    remove: (teardown: Teardown): boolean => teardowns.delete(teardown),
    unsubscribe(): void {
      observer.closed = true;
      for (const each of teardowns) if (teardowns.delete(each)) disposerOf(each)?.();
    },
  });
  scope.onCloseAfterInners(() => {
    observer.unsubscribe();
  });
  return observer;
}
