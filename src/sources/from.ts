import { isLoop } from '../core/brand.js';
import { rule, type Rule } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { hasMethod, isFunction } from '../core/functions.js';
import { asyncIterator } from '../core/host.js';
import { Flow } from '../flow/flow.js';
import { isIterable, openIterable } from '../iterators/iterable.js';
import { openLoop } from '../iterators/light-loop.js';
import type { AnyIterable, Observable, Streamable } from '../types/streamable.js';
import { openFunction } from '../iterators/generator.js';
import { withFromOptions, checkFromOptions, type FromOptions } from './from-options.js';
import { isObservable, openObservable } from './observable.js';

export const isStreamable = (source: unknown): source is Streamable =>
  isIterable(source) || isObservable(source) || hasMethod(source, 'next') || isFunction(source);

export const aSource: Rule = /* @__PURE__ */ rule(
  'an iterable, an async iterable, an iterator, a ReadableStream, an Observable, a store or a generator function',
  isStreamable,
);

/** Opens a source that has passed `aSource`. */
export function openSource<T>(source: Streamable<T>): Driver<T> {
  if (isLoop(source)) return openLoop(source) as Driver<T>;
  if (isIterable(source)) return openIterable(source as AnyIterable<T>);
  // This test comes before the one for an iterator, because a Subject has a `next` method too.
  if (isObservable(source)) return openObservable(source as Observable<T>);
  if (isFunction(source) && !hasMethod(source, 'next')) return openFunction(source);
  return openIterable({ [asyncIterator]: () => source as AsyncIterator<T> });
}

/**
 * Turns another kind of source into a flow. If you exit early, the flow stops the source. It calls
 * `return()` on an iterator, cancels a web stream, destroys a Node stream, unsubscribes from an
 * Observable or a store, and aborts the signal of a generator function.
 *
 * @param source An iterable, an async iterable, an iterator, a web `ReadableStream`, an Observable,
 * a store, or a generator function that takes `{ signal }`. Promises in an iterable are awaited.
 * @param options A signal and timeouts. A number is ignored here, so that `sources.map(from)`,
 * which passes an index, works.
 * @param more Further arguments are ignored for the same reason.
 * @returns A flow of the items of the source.
 * @throws `TimeoutError` if `firstEventTimeout` or `idleTimeout` passes.
 * @throws `signal.reason` if the `signal` aborts.
 * @throws `OverflowError` if an Observable or a store gets more than a million items ahead of the
 * loop.
 *
 * @example
 * ```ts
 * import { from } from 'emitloop';
 *
 * await from([1, Promise.resolve(2)]).map((n) => n * 10).toArray(); // [10, 20]
 * ```
 */
export function from<T>(
  source: Streamable<T>,
  options?: FromOptions | PropertyKey,
  ...more: unknown[]
): Flow<T> {
  aSource(source, 'source');
  const checked = checkFromOptions(options, ...more);
  if (!checked) return Flow.over(openSource(source));
  const pushes = !isIterable(source) && isObservable(source);
  return Flow.over(
    pushes ? openObservable<T>(source, checked) : withFromOptions(openSource(source), checked),
  );
}
