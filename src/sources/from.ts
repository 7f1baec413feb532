import { isObject, rule, type Rule } from '../core/check.js';
import { Driver } from '../core/driver.js';
import { isFunction } from '../core/functions.js';
import { isIterable, iterableReader, iteratorReader } from '../core/iterator-reader.js';
import { Queue } from '../intake/queue.js';
import type { Reader } from '../core/reader.js';
import { Flow } from '../flow/flow.js';
import { connect } from './subscribe.js';

interface StreamReader<T> {
  read(): Promise<{ done: false; value: T } | { done: true; value?: unknown }>;
  cancel(): Promise<void>;
  releaseLock(): void;
}

/** A web `ReadableStream`. Not every browser can iterate one, nor end a read that waits. */
interface WebStream<T> {
  getReader(): unknown;
  // `T` is inferred from here, since the overloads of `getReader` hide it.
  pipeTo(destination: { getWriter(): { write(chunk?: T): unknown } }): unknown;
}

interface Observer<T> {
  next: (value: T) => void;
  error: (error: unknown) => void;
  complete: () => void;
}

interface Observable<T> {
  // The second member lets `T` be inferred from RxJS, whose last overload takes a function.
  subscribe(observer: Observer<T> & ((value: T) => void)): { unsubscribe(): unknown };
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

const has = (source: unknown, method: string): boolean =>
  isObject(source) && isFunction(source[method]);

export const isStreamable = (source: unknown): source is Streamable =>
  isIterable(source) || has(source, 'getReader') || has(source, 'subscribe');

export const aSource: Rule = /* @__PURE__ */ rule(
  'an iterable, an async iterable, a ReadableStream or an Observable',
  isStreamable,
);

function webStreamReader<T>(reader: StreamReader<T>): Reader<T> {
  const source = iteratorReader<T>(
    {
      next: () => reader.read(),
      return: () => reader.cancel(),
    } as unknown as AsyncIterator<T>,
    false,
  );
  return {
    ...source,
    cancel() {
      const exit = source.cancel();
      reader.releaseLock();
      return exit;
    },
  };
}

function observableReader<T>(observable: Observable<T>): Reader<T> {
  const queue = new Queue<T>({});
  connect(queue, ({ push, close, fail }) => {
    const subscription = observable.subscribe({
      next: push,
      error: fail,
      complete: close,
    } as never);
    return () => subscription.unsubscribe();
  });
  return new Driver(queue);
}

/** Opens a source that has passed `aSource`. */
export function readerFrom<T>(source: Streamable<T>): Reader<T> {
  if (has(source, 'getReader'))
    return webStreamReader((source as WebStream<T>).getReader() as StreamReader<T>);
  return isIterable(source) ? iterableReader<T>(source) : observableReader(source as Observable<T>);
}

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
  const reader = readerFrom(source);
  return Flow.over(reader instanceof Driver ? (reader as Driver<T>) : new Driver(reader));
}
