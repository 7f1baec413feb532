import { rule, type Rule } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { Flow } from '../flow/flow.js';
import { isIterable, openIterable } from '../pulled/iterable.js';
import type { Observable, Streamable } from '../types/streamable.js';
import { isObservable, openObservable } from './observable.js';

export const isStreamable = (source: unknown): source is Streamable =>
  isIterable(source) || isObservable(source);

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
