export type AnyIterable<Item> = AsyncIterable<Item> | Iterable<Item | PromiseLike<Item>>;

export interface Observer<T> {
  next: (value: T) => void;
  error: (error: unknown) => void;
  complete: () => void;
}

export interface Observable<T> {
  // The second member lets `T` be inferred from RxJS, whose last overload takes a function.
  subscribe(observer: Observer<T> & ((value: T) => void)): unknown;
}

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
