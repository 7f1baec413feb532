// What can be made into a flow. These are aliases, which a user's declarations can spell out.

import type { LastResort } from './compare.js';

export type AnyIterable<Item> = AsyncIterable<Item> | Iterable<Item | PromiseLike<Item>>;

export type Observer<T> = {
  next: (value: T) => void;
  error: (error: unknown) => void;
  complete: () => void;
};

/** An Observable, or a store whose `subscribe` takes a function. */
export type Observable<T> = {
  // The second member also lets `T` be inferred from RxJS, whose last overload takes a function.
  subscribe(observer: Observer<T> & ((value: T) => void)): unknown;
};

/**
 * `Symbol.observable` is not part of the language: it has a type only where a library declares it.
 */
type InteropKey = SymbolConstructor extends { observable: infer Key extends symbol }
  ? Key | '@@observable'
  : '@@observable';

/** An object that returns an Observable under the interop key, as a Redux store does. */
type Interop<T, Key = InteropKey> = Key extends PropertyKey
  ? { [_ in Key]: () => Observable<T> }
  : never;

/** A web `ReadableStream`. Not every browser can iterate one, nor end a read that waits. */
type WebStream<T> = {
  getReader(): unknown;
  // `T` is inferred from here, since the overloads of `getReader` hide it.
  pipeTo(destination: { getWriter(): { write(chunk?: T): unknown } }): unknown;
};

/**
 * The last two members keep the `undefined` of a hand-written end from being inferred as an item.
 */
type Step<T> =
  IteratorResult<T, unknown> | { done: true; value: undefined } | { done: true; value?: undefined };

/** An iterator, sync or async, that is not iterable. */
type BareIterator<T> = { next(): Step<T> | PromiseLike<Step<T>> };

/**
 * A generator function of the user's own. Arrays are left out, because a callable store may return
 * one.
 */
type Generate<T> = (context: {
  signal: AbortSignal;
}) => AsyncIterable<T> | IterableIterator<T | PromiseLike<T>>;

/**
 * Whatever can be made into a flow. `BareIterator` is a last resort, because a cursor's `next`
 * returns rows.
 */
export type Streamable<T = unknown> =
  | AsyncIterable<T>
  | Iterable<T | PromiseLike<T>>
  | WebStream<T>
  | Interop<T>
  | Observable<T>
  | BareIterator<LastResort<T>>
  | Generate<T>;

/**
 * In: `Promise<number>[]`, `Flow<number>`, or a store of a number. Out: `number`
 *
 * Redux's own `subscribe` says nothing of its state, so the interop key comes before it.
 */
export type ItemOf<Source> =
  Source extends AsyncIterable<infer T>
    ? T
    : Source extends Iterable<infer T>
      ? Awaited<T>
      : Source extends WebStream<infer T>
        ? T
        : Source extends Interop<infer T>
          ? T
          : Source extends Observable<infer T>
            ? T
            : Source extends BareIterator<infer T>
              ? T
              : Source extends Generate<infer T>
                ? T
                : never;
