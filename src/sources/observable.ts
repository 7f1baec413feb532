import { disposerOf, pendingHandle } from '../core/handle.js';
import type { Scope } from '../core/scope.js';
import { type Sink, openCallbacks, type SubscribeOptions } from './subscribe.js';
import { isObject } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { hasMethod, isFunction, type Callable } from '../core/functions.js';
import { ask } from '../core/host.js';

type Subscribable = Record<PropertyKey, unknown> & { subscribe: Callable };

/**
 * `Symbol.observable` comes from a polyfill, which may load after the source's library or after us.
 */
const interopKeyOf = (source: unknown): PropertyKey | undefined =>
  [(Symbol as { observable?: symbol }).observable, '@@observable'].find(
    (key) => key && hasMethod(source, key),
  );

/** Whether `source` is an Observable, a store, or an object that offers an Observable. */
export const isObservable = (source: unknown): boolean =>
  hasMethod(source, 'subscribe') || interopKeyOf(source) !== undefined;

/**
 * Whether `source` is a store, to which a second argument may mean a selector, options or an event
 * name. A `subscribe` that declares no parameter passes its arguments on, perhaps to an Observable.
 */
const isStore = (source: Subscribable): boolean =>
  source.subscribe.length > 0 &&
  ['getState', 'getSnapshot', 'set', 'notifySubscribers', 'cancelAll'].some((name) =>
    hasMethod(source, name),
  );

/**
 * Whether `error` says that the source wants an observer object. Relay throws a plain `Error` for
 * that. After any other error, `subscribe` must not be called a second time.
 */
const isRefusal = (error: unknown): boolean =>
  isObject(error) && (error.name === 'TypeError' || /observer/i.test(String(error.message)));

/** The observer that was passed to `subscribe`, and the result of that call. */
interface Subscribed {
  readonly observer: object;
  readonly result: unknown;
}

/** The web's own Observable takes a signal, and returns no subscription. */
function observe<T>(source: Subscribable, sink: Sink<T>, signal: AbortSignal): Subscribed {
  const observer = { next: sink.push, error: sink.fail, complete: sink.close };
  return { observer, result: source.subscribe(observer, { signal }) };
}

/** Subscribes to a source that may want either a function or an observer. */
function observeOrListen<T>(
  source: Subscribable,
  sink: Sink<T>,
  signal: AbortSignal,
  scope: Scope,
): Subscribed {
  let hasPushed = false;
  const push = (value: T): void => {
    hasPushed = true;
    sink.push(value);
  };
  const observer = callableObserver({ ...sink, push }, scope);
  if (isStore(source)) return { observer, result: source.subscribe(observer) };
  // This argument serves as options and as `onError`. Svelte calls it with no argument, and a store
  // that takes it for a comparison calls it with two.
  const second = (...args: unknown[]): void => {
    if (args.length === 1) sink.fail(args[0]);
  };
  try {
    const result = source.subscribe(observer, Object.assign(second, { signal }), sink.close);
    return { observer, result };
  } catch (error) {
    // If an observer object is refused too, the first error is the one to report.
    const wantsObject = !(hasPushed as boolean) && isRefusal(error);
    const subscribed = wantsObject && ask(() => observe(source, sink, signal));
    if (!subscribed) throw error;
    return subscribed;
  }
}

/** Returns the function that undoes a subscription. `given` is the result of `subscribe`. */
function cleanupOf(source: Subscribable, observer: object, given: unknown): unknown {
  const undo = given === observer || given === source ? undefined : disposerOf(given, source);
  const { unsubscribe } = source;
  if (undo || !isFunction(unsubscribe)) return undo;
  // A source that returns no handle either takes the listener back, or is its own subscription.
  if (unsubscribe.length > 0) return disposerOf(() => unsubscribe.call(source, observer), source);
  return given === source ? disposerOf(() => unsubscribe.call(source), source) : undefined;
}

/** Opens a source that has passed `isObservable`. */
export function openObservable<T>(offered: object, options: SubscribeOptions = {}): Driver<T> {
  return openCallbacks<T>((sink, scope) => {
    const key = interopKeyOf(offered);
    const source = (
      key ? (offered as Record<PropertyKey, Callable>)[key]?.() : offered
    ) as Subscribable;
    const controller = new AbortController();
    const takesObserver = key !== undefined || source[Symbol.toStringTag] === 'Observable';
    const subscribe = takesObserver ? observe : observeOrListen;
    const { observer, result } = subscribe(source, sink, controller.signal, scope);
    const settle = (given: unknown): unknown => cleanupOf(source, observer, given);
    const pending = pendingHandle(result, source);
    const cleanup = pending ? undefined : settle(result);
    // The abort does not wait for a pending promise, which may itself be waiting for the signal.
    if (!cleanup) {
      scope.onCloseAfterInners(() => {
        controller.abort();
      });
    }
    return cleanup ?? pending?.then(settle);
  }, options);
}

type RxTeardown = { closed?: boolean } | undefined;

/**
 * Returns a function that a store can call, which is also an observer. A custom `subscribe` may
 * pass it on to RxJS, which treats a function as `next` alone unless it is a subscription too. So
 * it also acts as a subscription until `scope` closes.
 */
function callableObserver<T>(sink: Sink<T>, scope: Scope): object {
  const teardowns = new Set<RxTeardown>();
  const listener = (value: T): void => {
    sink.push(value);
  };
  const observer = Object.assign(listener, {
    next: sink.push,
    error: sink.fail,
    complete: sink.close,
    closed: false,
    add(teardown: RxTeardown): void {
      // A flattening operator adds a teardown for each item, and never removes it.
      for (const each of teardowns) if (each?.closed) teardowns.delete(each);
      if (teardown !== observer) teardowns.add(teardown);
      if (observer.closed) observer.unsubscribe();
    },
    remove: (teardown: RxTeardown): boolean => teardowns.delete(teardown),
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
