import { rule, type Rule } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { hasMethod, isIterable, openIterable } from '../core/iterable.js';
import { Flow } from '../flow/flow.js';
import { openObservable, type Observable } from './observable.js';

/** A web `ReadableStream`. Not every browser can iterate one, nor end a read that waits. */
interface WebStream<T> {
  getReader(): unknown;
  // `T` is inferred from here, since the overloads of `getReader` hide it.
  pipeTo(destination: { getWriter(): { write(chunk?: T): unknown } }): unknown;
}

/** Whatever can be made into a flow. */
export type Streamable<T = unknown> =
  AsyncIterable<T> | Iterable<T | PromiseLike<T>> | WebStream<T> | Observable<T>;

/** In: `Promise<number>[]`, or `Flow<number>`. Out: `number` */
export type ItemOf<Source> =
  Source extends AsyncIterable<infer T>
    ? T
    : Source extends Iterable<infer T>
      ? Awaited<T>
      : Source extends WebStream<infer T> | Observable<infer T>
        ? T
        : never;

export const isStreamable = (source: unknown): source is Streamable =>
  isIterable(source) || hasMethod(source, 'subscribe');

export const aSource: Rule = /* @__PURE__ */ rule(
  'an iterable, an async iterable, a ReadableStream or an Observable',
  isStreamable,
);

/** Opens a source that has passed `aSource`. */
export const openSource = <T>(source: Streamable<T>): Driver<T> =>
  isIterable(source) ? openIterable(source) : openObservable(source as Observable<T>);

/**
 * An iterable (promises in it are awaited), an async iterable, a web `ReadableStream` or an
 * Observable as a flow. Leaving the flow returns, cancels or unsubscribes the source.
 *
 * @example
 * ```ts
 * import { from } from 'emitloop';
 *
 * await from([1, Promise.resolve(2)]).map((n) => n * 10).toArray(); // [10, 20]
 * ```
 */
export function from<T>(source: Streamable<T>): Flow<T> {
  aSource(source, 'source');
  return Flow.over(openSource(source));
}
