import { disposerOf, pendingHandle } from '../core/handle.js';
import type { Scope } from '../core/scope.js';
import { type Sink, openCallbacks, type SubscribeOptions } from './subscribe.js';
import { isObject } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { hasMethod, isFunction, type Callable } from '../core/functions.js';
import { ask } from '../core/host.js';

type Subscribable = Record<PropertyKey, unknown> & { subscribe: Callable };

/** The symbol is a polyfill's, which may be loaded after the source's library, or after us. */
const interopKeyOf = (source: unknown): PropertyKey | undefined =>
  [(Symbol as { observable?: symbol }).observable, '@@observable'].find(
    (key) => key && hasMethod(source, key),
  );

/** Whether `openObservable` takes it: an Observable, a store, or what offers an Observable. */
export const isObservable = (source: unknown): boolean =>
  hasMethod(source, 'subscribe') || interopKeyOf(source) !== undefined;

/**
 * Whether further arguments may mean something else to it: a selector, options, the name of an event.
 * A `subscribe` that declares no parameter passes them on, and may have an Observable behind it.
 */
const isStore = (source: Subscribable): boolean =>
  source.subscribe.length > 0 &&
  ['getState', 'getSnapshot', 'set', 'notifySubscribers', 'cancelAll'].some((name) =>
    hasMethod(source, name),
  );

/** Relay refuses a function with a plain `Error`. After any other, a source must not be asked twice. */
const isRefusal = (error: unknown): boolean =>
  isObject(error) && (error.name === 'TypeError' || /observer/i.test(String(error.message)));

/** What a source was given, and what it gave for it. */
interface Subscribed {
  readonly observer: object;
  readonly result: unknown;
}

/** The web's own Observable takes a signal, and gives no subscription. */
function observe<T>(source: Subscribable, sink: Sink<T>, signal: AbortSignal): Subscribed {
  const observer = { next: sink.push, error: sink.fail, complete: sink.close };
  return { observer, result: source.subscribe(observer, { signal }) };
}

/** For a source that does not say whether it takes a function or an observer. */
function observeOrListen<T>(
  source: Subscribable,
  sink: Sink<T>,
  signal: AbortSignal,
  scope: Scope,
): Subscribed {
  let hasGiven = false;
  const push = (value: T): void => {
    hasGiven = true;
    sink.push(value);
  };
  const observer = callableObserver({ ...sink, push }, scope);
  if (isStore(source)) return { observer, result: source.subscribe(observer) };
  // It stands for options and for `onError`. Svelte calls it bare, and a comparison has two values.
  const second = (...args: unknown[]): void => {
    if (args.length === 1) sink.fail(args[0]);
  };
  try {
    const result = source.subscribe(observer, Object.assign(second, { signal }), sink.close);
    return { observer, result };
  } catch (error) {
    // If an object fails too, it had another reason.
    const mayInsist = !(hasGiven as boolean) && isRefusal(error);
    const subscribed = mayInsist && ask(() => observe(source, sink, signal));
    if (!subscribed) throw error;
    return subscribed;
  }
}

/** How to undo a subscription whose handle may be `given`. */
function cleanupOf(source: Subscribable, observer: object, given: unknown): unknown {
  const undo = given === observer || given === source ? undefined : disposerOf(given, source);
  const { unsubscribe } = source;
  if (undo || !isFunction(unsubscribe)) return undo;
  // A source that gives no handle takes its listener back, or is its own subscription.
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
    // Not left to a promise, which may itself be waiting for the signal.
    if (!cleanup) {
      scope.onCloseAfterInners(() => {
        controller.abort();
      });
    }
    return cleanup ?? pending?.then(settle);
  }, options);
}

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
