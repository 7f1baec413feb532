import { FLOW, isFlow, isInstance } from '../core/brand.js';
import { aCount, aDelay, aFunction, checkOptions } from '../core/check.js';
import type { WorkContext } from '../core/attempt.js';
import { Driver, DRIVER } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { asyncDispose, asyncIterator } from '../core/host.js';
import { Scope } from '../core/scope.js';
import { END, type Reader } from '../core/reader.js';
import { settled } from '../core/task.js';
import type { Exit } from '../core/teardown.js';
import { checkWait, type WaitOptions } from '../core/wait.js';
import { batch, resolveBatch, type BatchOptions } from '../operators/batch.js';
import { consume } from '../operators/consume.js';
import { debounce, type DebounceOptions } from '../operators/debounce.js';
import { expectation, read } from '../operators/read.js';
import { eventBy } from '../operators/events-by.js';
import { FlatMapLatest } from '../operators/flat-map-latest.js';
import { flatMap } from '../operators/flat-map.js';
import { mapLatest } from '../operators/map-latest.js';
import { dispatcher } from '../operators/match.js';
import { Payloads } from '../operators/payloads.js';
import { aTrigger, takeUntil } from '../operators/take-until.js';
import { take } from '../operators/take.js';
import { throttle } from '../operators/throttle.js';
import { through } from '../operators/through.js';
import {
  keepIf,
  keepResult,
  skip,
  SKIP,
  Transform,
  type Callback,
  type Decide,
} from '../operators/transform.js';
import { whenIdle } from '../operators/when-idle.js';
import type { IfGeneric } from '../types/compare.js';
import type {
  AnyEvent,
  CheckedHandlers,
  EventsBy,
  Expected,
  ExpectedName,
  GenericHandlers,
  Handlers,
  InferFrom,
} from '../types/items.js';
import type { EmittedByName, EventPayload } from '../types/emitted.js';
import type { AnyIterable } from '../types/streamable.js';

async function finish(exit: Exit, value: unknown): Promise<IteratorReturnResult<void>> {
  await exit;
  return { value: (await value) as undefined, done: true };
}

/**
 * An async iterator with helper methods. `iterate`, `from` and the other sources return one, and
 * you can read it only once.
 *
 * A flow delivers its buffered items first. If it has failed, the next read then rejects with the
 * error. Every read after that returns `{ done: true }`. If you exit a loop early, the flow
 * unsubscribes from its source at once.
 *
 * The callbacks of `map`, `filter` and similar methods receive `(value, index)`. They may be async,
 * and they run one at a time. If a callback throws, the flow unsubscribes and fails with that
 * error.
 *
 * @example
 * ```ts
 * import { from, type Flow } from 'emitloop';
 *
 * const evens: Flow<number> = from([1, 2, 3, 4]).filter((n) => n % 2 === 0);
 * for await (const n of evens) console.log(n);
 * ```
 */
export class Flow<out T> implements AsyncGenerator<T, void, undefined> {
  /** @internal A private field would make the `Flow` types of two copies incompatible. */
  readonly [DRIVER]: Driver<T>;

  /** Flows are created by `iterate`, `from`, `subscribe` and the other sources. */
  private constructor(driver: Driver<T>) {
    this[DRIVER] = driver;
  }

  /** @internal */
  static over<T>(driver: Driver<T>): Flow<T> {
    return new Flow(driver);
  }

  /** @internal */
  get [FLOW](): unknown {
    return this;
  }

  /** @internal */
  static [Symbol.hasInstance](value: unknown): boolean {
    return isInstance(this, Flow, value, isFlow);
  }

  /**
   * @internal Vue does not wrap an object with a tag in a proxy, which would break private fields.
   */
  get [Symbol.toStringTag](): string {
    return 'Flow';
  }

  /**
   * This promise resolves once the flow has subscribed to its sources. It rejects if subscribing
   * fails, or if the flow ends first. You may ignore it, because it never causes an unhandled
   * rejection. A `lazy` flow subscribes at its first read.
   */
  get ready(): Promise<void> {
    return this[DRIVER].ready ?? settled;
  }

  /**
   * Reads one item, as `for await` does. Several reads may wait at once, and they are answered in
   * order.
   *
   * @returns A promise of `{ value, done: false }`, or of `{ done: true }` if the flow has ended.
   */
  next(): Promise<IteratorResult<T, void>> {
    return this[DRIVER].next();
  }

  /**
   * Reads one item outside a loop. A timeout or an abort cancels only this read. The flow
   * continues, and no item is lost.
   *
   * @returns A promise of the next item.
   * @throws `ClosedError` if the flow has ended.
   * @throws `TimeoutError` if the `timeout` passes first.
   * @throws `signal.reason` if the `signal` aborts first.
   *
   * @example
   * ```ts
   * import type { Flow } from 'emitloop';
   *
   * const greeting = (lines: Flow<string>) => lines.read({ timeout: 5000 });
   * ```
   */
  read(options: WaitOptions = {}): Promise<T> {
    checkWait(options);
    return read(this[DRIVER], options);
  }

  /**
   * Reads one item as `read` does, and checks that it is one of the events in `names`.
   *
   * @returns A promise of the next `{ event, args }`, with its type narrowed to those events.
   * @throws An `Error` with the `code` `'ERR_EMITLOOP_UNEXPECTED_EVENT'` if the next item is
   * another event. That item stays buffered. The error's `event` is the name of that event, and its
   * `expected` lists the `names`.
   * @throws `ClosedError` if the flow has ended.
   * @throws `TimeoutError` if the `timeout` passes first.
   * @throws `signal.reason` if the `signal` aborts first.
   *
   * @example
   * ```ts
   * import { iterate, type Emitter } from 'emitloop';
   *
   * declare const socket: Emitter<{ challenge: [nonce: string]; denied: []; close: [] }>;
   *
   * await using steps = iterate(socket, ['challenge', 'denied'], { doneOn: 'close' });
   * const { args: [nonce] } = await steps.expect('challenge', { timeout: 5000 });
   * ```
   */
  expect<
    Item extends AnyEvent,
    const Name extends ExpectedName<Item>,
    ByName = never,
    Names extends keyof ByName = never,
    Called = true,
  >(
    this: Flow<Item> & InferFrom<Flow<ByName[Names]>, Names>,
    names: Name | readonly Name[],
    // eslint-disable-next-line @typescript-eslint/unified-signatures -- see the next overload
    options: WaitOptions | undefined,
  ): Promise<Expected<Item, Name, ByName, Names, Called>>;
  // With a single signature, the compiler cannot relate this method in two copies of the package.
  /**
   * Reads one item as `read` does, and checks that it is one of the events in `names`. Any other
   * event stays buffered, and the call rejects. Without options, it waits with no time limit.
   */
  expect<
    Item extends AnyEvent,
    const Name extends ExpectedName<Item>,
    ByName = never,
    Names extends keyof ByName = never,
    Called = true,
  >(
    this: Flow<Item> & InferFrom<Flow<ByName[Names]>, Names>,
    names: Name | readonly Name[],
  ): Promise<Expected<Item, Name, ByName, Names, Called>>;
  expect(names: unknown, options: WaitOptions = {}): Promise<unknown> {
    const wanted = expectation(names);
    checkWait(options);
    return read(this[DRIVER], options, wanted);
  }

  /**
   * Exits early, as `break` does. It unsubscribes from the source, drops the buffered items, and
   * ends any waiting reads.
   *
   * @returns A promise that resolves when the cleanup has finished.
   * @throws The error of a cleanup that fails.
   */
  return(value?: void | PromiseLike<void>): Promise<IteratorResult<T, void>> {
    const exit = this[DRIVER].cancel();
    // A plain `break` has nothing to wait for, and saves two turns of the microtask queue.
    return exit || value !== undefined
      ? finish(exit, value)
      : Promise.resolve({ value, done: true });
  }

  /**
   * Exits early, as `return()` does, and then rejects.
   *
   * @throws The `error` that you passed.
   */
  async throw(error?: unknown): Promise<IteratorResult<T, void>> {
    await this.return().catch(noop);
    throw error;
  }

  /**
   * Unsubscribes from the source, and keeps the buffered items. The loop receives those items, and
   * then ends with no error. Use it for a graceful shutdown.
   */
  close(): void {
    this[DRIVER].scope.close();
  }

  /** Returns the flow itself, so that `for await` can read it. */
  [asyncIterator](): this {
    return this;
  }

  /** Calls `return()`, so that `await using` unsubscribes at the end of a block. */
  async [asyncDispose](): Promise<void> {
    await this.return();
  }

  /**
   * Returns a flow that yields the result of `callback` for each item. If the result is a promise,
   * the flow awaits it.
   */
  map<Result>(callback: (value: T, index: number) => Result): Flow<Awaited<Result>> {
    return transform(this, callback, keepResult) as Flow<Awaited<Result>>;
  }

  /**
   * Returns a flow that yields the first argument of each event. If that argument is a promise, the
   * flow does not await it.
   *
   * @example
   * ```ts
   * import { iterate } from 'emitloop';
   *
   * for await (const { key } of iterate(document, 'keydown').payloads()) console.log(key);
   * ```
   */
  payloads<Source, Name extends PropertyKey = never>(
    // Only a generic name selects this overload. Its result fits a library's own `Events[Name]`.
    this: Flow<EmittedByName<Source, Name>[Name]> & IfGeneric<Name, unknown, never>,
  ): Flow<EventPayload<Source, Name>>;
  /**
   * Returns a flow that yields the first argument of each event. If that argument is a promise, the
   * flow does not await it.
   */
  payloads<Item extends AnyEvent>(this: Flow<Item>): Flow<Item['args'][0]>;
  payloads(this: Flow<AnyEvent>): Flow<unknown> {
    return stage(this, (source) => new Payloads(source));
  }

  /**
   * Turns tagged messages into events, so that you can use `match` and `expect` on them.
   *
   * @returns A flow that yields `{ event: message[key], args: [message] }` for each message.
   * @throws `TypeError` if a message has no string, number or symbol under `key`.
   *
   * @example
   * ```ts
   * import type { Flow } from 'emitloop';
   *
   * type Message = { type: 'hello'; version: number } | { type: 'chat'; text: string };
   *
   * const follow = (messages: Flow<Message>) =>
   *   messages.eventsBy('type').match({
   *     hello: ({ version }) => console.log(version.toFixed()),
   *     chat: ({ text }) => console.log(text),
   *   });
   * ```
   */
  eventsBy<Message extends Record<Key, PropertyKey>, Key extends keyof Message>(
    this: Flow<Message>,
    key: Key,
  ): Flow<EventsBy<Message, Key>> {
    return transform(this, eventBy(key), keepResult) as Flow<never>;
  }

  /**
   * Returns a flow that yields only the items for which `predicate` returns a truthy value. A type
   * guard narrows the type of the items.
   */
  filter<Kept extends T>(predicate: (value: T, index: number) => value is Kept): Flow<Kept>;
  /**
   * Returns a flow that yields only the items for which `predicate` returns a truthy value. A type
   * guard narrows the type of the items.
   */
  filter(predicate: (value: T, index: number) => unknown): Flow<T>;
  filter(predicate: Callback<T>): Flow<T> {
    return transform<T, T>(this, predicate, keepIf);
  }

  /**
   * Returns a flow that yields the first `count` items. It unsubscribes from the source as soon as
   * it has read the last of them.
   */
  take(count: number): Flow<T> {
    aCount(count, 'count');
    return stage(this, (source, scope) => take(source, scope, count));
  }

  /**
   * Returns a flow that yields items until `predicate` returns a falsy value. It then drops that
   * item, unsubscribes and ends.
   */
  takeWhile<Kept extends T>(predicate: (value: T, index: number) => value is Kept): Flow<Kept>;
  /**
   * Returns a flow that yields items until `predicate` returns a falsy value. It then drops that
   * item, unsubscribes and ends.
   */
  takeWhile(predicate: (value: T, index: number) => unknown): Flow<T>;
  takeWhile(predicate: Callback<T>): Flow<T> {
    return transform<T, T>(this, predicate, (passes, value) => (passes ? value : END));
  }

  /** Returns a flow that skips the first `count` items, and yields the rest. */
  drop(count: number): Flow<T> {
    aCount(count, 'count');
    return this.filter((_, index) => index >= count);
  }

  /**
   * Returns a flow that yields the items of each iterable or flow that `callback` returns. It reads
   * one of them to its end before it calls `callback` again.
   *
   * @throws `TypeError` if `callback` returns a string, or a value that is not iterable.
   */
  flatMap<Inner>(
    callback: (value: T, index: number) => AnyIterable<Inner> | PromiseLike<AnyIterable<Inner>>,
  ): Flow<Inner> {
    aFunction(callback, 'callback');
    return stage(this, (source, scope) => flatMap(source, scope, callback));
  }

  /**
   * Passes the items through an async generator of your own. Use it to keep state between items, or
   * to catch an error.
   *
   * If the source fails, the error is thrown inside the generator. `close()` ends `items`, and lets
   * the generator finish. An early exit unsubscribes at once and aborts `signal`. A waiting read of
   * `items` then rejects with `signal.reason`.
   *
   * @returns A flow of the values that the generator yields.
   *
   * @example
   * ```ts
   * import { from } from 'emitloop';
   *
   * const totals = from([1, 2, 3]).through(async function* (amounts) {
   *   let total = 0;
   *   for await (const amount of amounts) yield (total += amount);
   * });
   * ```
   */
  through<Output>(
    generate: (items: Flow<T>, context: { signal: AbortSignal }) => AnyIterable<Output>,
  ): Flow<Output> {
    aFunction(generate, 'generate');
    return Flow.over(
      through(this[DRIVER], (items, context) => generate(Flow.over(items), context)),
    );
  }

  /**
   * Returns a flow that yields an item once `ms` milliseconds have passed with no newer item. A
   * slow loop receives only the newest item. When the source ends or fails, a pending item is
   * delivered first, with no delay.
   *
   * @example
   * ```ts
   * import { iterate } from 'emitloop';
   *
   * for await (const _ of iterate(window, 'resize').debounce(200)) console.log(innerWidth);
   * ```
   */
  debounce(ms: number, options: DebounceOptions = {}): Flow<T> {
    aDelay(ms, 'ms');
    checkOptions(options, { maxWait: aDelay });
    const { maxWait = Infinity } = options;
    return stage(this, (source, scope) => debounce(source, scope, ms, maxWait));
  }

  /**
   * Returns a flow that yields the first item at once, and then the newest item at the end of each
   * period of `ms` milliseconds. A slow loop receives only the newest item. When the source ends or
   * fails, a pending item is delivered first.
   *
   * @example
   * ```ts
   * import { iterate } from 'emitloop';
   *
   * for await (const _ of iterate(window, 'scroll').throttle(100)) console.log(scrollY);
   * ```
   */
  throttle(ms: number): Flow<T> {
    aDelay(ms, 'ms');
    return stage(this, (source, scope) => throttle(source, scope, ms));
  }

  /**
   * Returns a flow that yields the items of the source, and also the result of `callback` each time
   * a read has waited `ms` milliseconds. Use it for a heartbeat. The extra items are never buffered
   * for a slow loop, and they stop when the source ends.
   *
   * @example
   * ```ts
   * import type { Flow } from 'emitloop';
   *
   * const keptAlive = (chunks: Flow<string>) => chunks.whenIdle(15_000, () => ': ping\n\n');
   * ```
   */
  whenIdle<Extra>(ms: number, callback: () => Extra): Flow<T | Awaited<Extra>> {
    aDelay(ms, 'ms');
    aFunction(callback, 'callback');
    return stage(this, (source, scope) => whenIdle(source, scope, ms, callback)) as Flow<never>;
  }

  /**
   * Returns a flow that yields the result of `callback` for the newest item. A newer item aborts
   * the `signal` of the older call, and the result or error of that call is dropped. When the
   * source ends, the flow waits for the last call.
   *
   * @example
   * ```ts
   * import type { Flow } from 'emitloop';
   *
   * const search = (queries: Flow<string>) =>
   *   queries.mapLatest((query, { signal }) => fetch(`/search?q=${query}`, { signal }));
   * ```
   */
  mapLatest<Result>(callback: (value: T, context: WorkContext) => Result): Flow<Awaited<Result>> {
    aFunction(callback, 'callback');
    const results = stage(this, (source, scope) => mapLatest(source, scope, callback));
    return results as Flow<Awaited<Result>>;
  }

  /**
   * Returns a flow that yields the items of the iterable or flow that `callback` returns for the
   * newest item. When a newer item arrives, it unsubscribes from the older iterable at once, and
   * aborts the `signal` of the older call.
   *
   * @example
   * ```ts
   * import { iterate, type Flow } from 'emitloop';
   *
   * const messages = (rooms: Flow<WebSocket>) =>
   *   rooms.flatMapLatest((room) => iterate(room, 'message', { doneOn: 'close' }));
   * ```
   */
  flatMapLatest<Inner>(
    callback: (
      value: T,
      context: WorkContext,
    ) => AnyIterable<Inner> | PromiseLike<AnyIterable<Inner>>,
  ): Flow<Inner> {
    aFunction(callback, 'callback');
    return stage(this, (source, scope) => new FlatMapLatest(source, scope, callback));
  }

  /**
   * Returns a flow that closes, as with `close()`, when a signal aborts or a promise resolves. The
   * loop receives the buffered items, and then ends with no error.
   *
   * @throws The reason of the promise, if it rejects.
   *
   * @example
   * ```ts
   * import type { Flow } from 'emitloop';
   *
   * const firstMinute = (prices: Flow<number>) => prices.takeUntil(AbortSignal.timeout(60_000));
   * ```
   */
  takeUntil(trigger: AbortSignal | PromiseLike<unknown>): Flow<T> {
    aTrigger(trigger, 'trigger');
    return stage(this, (source, scope) => takeUntil(source, scope, trigger));
  }

  /**
   * Returns a flow that yields the items in arrays. A batch is delivered as soon as it reaches any
   * of the limits in `options`, and it is never empty. When the source ends or fails, the last
   * batch is delivered first.
   *
   * @example
   * ```ts
   * import { from } from 'emitloop';
   *
   * await from([1, 2, 3]).batch({ size: 2, within: 100 }).toArray(); // [[1, 2], [3]]
   * ```
   */
  batch(options: BatchOptions): Flow<T[]> {
    const limits = resolveBatch(options);
    return stage(this, (source, scope) => batch(source, scope, limits));
  }

  /**
   * Calls `callback` for each item, one at a time. If `callback` returns a promise, the next call
   * waits for it.
   *
   * @returns A promise that resolves when the flow has ended.
   */
  forEach(callback: (value: T, index: number) => unknown): Promise<void> {
    return readUntil(this, callback, skip, undefined);
  }

  /**
   * Reads the flow to its end.
   *
   * @returns A promise of an array of all the items.
   */
  toArray(): Promise<T[]> {
    const items: T[] = [];
    return this.forEach((item) => items.push(item)).then(() => items);
  }

  /**
   * Combines the items into one value. Without `initial`, the first item is the starting value.
   *
   * @returns A promise of the last result of `reducer`.
   * @throws `TypeError` if the flow is empty and there is no `initial`.
   */
  reduce(reducer: (total: T, value: T, index: number) => T | PromiseLike<T>): Promise<T>;
  /**
   * Combines the items into one value. Without `initial`, the first item is the starting value.
   *
   * @returns A promise of the last result of `reducer`.
   * @throws `TypeError` if the flow is empty and there is no `initial`.
   */
  reduce<Total>(
    reducer: (total: Total, value: T, index: number) => Total | PromiseLike<Total>,
    initial: Total,
  ): Promise<Total>;
  reduce(
    reducer: (total: never, value: T, index: number) => unknown,
    ...total: unknown[]
  ): Promise<unknown> {
    aFunction(reducer, 'callback');
    return readUntil(
      this,
      (value, index) => (total.length ? reducer(total[0] as never, value, index) : value),
      (result) => {
        total[0] = result;
        return SKIP;
      },
      undefined,
    ).then(() => {
      if (total.length) return total[0];
      throw new TypeError('"initial" must be given to reduce an empty flow.');
    });
  }

  /**
   * Tests whether `predicate` returns a truthy value for any item. It unsubscribes at the first
   * such item.
   *
   * @returns A promise of the answer, which is `false` for an empty flow.
   */
  some(predicate: (value: T, index: number) => unknown): Promise<boolean> {
    return readUntil<T, boolean>(this, predicate, (passes) => (passes ? true : SKIP), false);
  }

  /**
   * Tests whether `predicate` returns a truthy value for every item. It unsubscribes at the first
   * item that fails the test.
   *
   * @returns A promise of the answer, which is `true` for an empty flow.
   */
  every(predicate: (value: T, index: number) => unknown): Promise<boolean> {
    return readUntil<T, boolean>(this, predicate, (passes) => (passes ? SKIP : false), true);
  }

  /**
   * Finds the first item for which `predicate` returns a truthy value, and then unsubscribes. A
   * type guard narrows the type of the item.
   *
   * @returns A promise of that item, or of `undefined` if the flow ends first.
   */
  find<Found extends T>(
    predicate: (value: T, index: number) => value is Found,
  ): Promise<Found | undefined>;
  /**
   * Finds the first item for which `predicate` returns a truthy value, and then unsubscribes. A
   * type guard narrows the type of the item.
   *
   * @returns A promise of that item, or of `undefined` if the flow ends first.
   */
  find(predicate: (value: T, index: number) => unknown): Promise<T | undefined>;
  find(predicate: Callback<T>): Promise<T | undefined> {
    return readUntil<T, T | undefined>(this, predicate, keepIf, undefined);
  }

  /**
   * Reads the flow to its end, and calls a handler for each event. Handlers run one at a time, and
   * never during `emit()`. If a handler returns a promise, the next call waits for it.
   *
   * @param handlers An object with one function for each event name. The function receives the
   * arguments of the event. A missing or an extra handler is a compile error.
   * @returns A promise that resolves when the flow has ended.
   * @throws `TypeError` if an event that has no handler arrives.
   *
   * @example
   * ```ts
   * import { iterate, type Emitter } from 'emitloop';
   *
   * declare const job: Emitter<{ log: [line: string]; progress: [percent: number]; exit: [] }>;
   *
   * await iterate(job, ['log', 'progress'], { doneOn: 'exit' }).match({
   *   log: (line) => console.log(line),
   *   progress: (percent) => console.log(percent.toFixed()),
   * });
   * ```
   */
  match<
    Item extends AnyEvent,
    Given extends Handlers<Item>,
    Source = unknown,
    Names extends PropertyKey = never,
  >(
    this: Flow<Item> & InferFrom<Flow<EmittedByName<Source, Names>[Names]>, Names>,
    handlers: (Given & CheckedHandlers<Given, Item['event']>) | GenericHandlers<Source, Names>,
  ): Promise<void> {
    return this.forEach(dispatcher(handlers, this[DRIVER]));
  }
}

/** Returns a flow that owns `flow`, and reads it through the reader that `build` creates. */
function stage<Item, Output>(
  flow: Flow<Item>,
  build: (source: Driver<Item>, scope: Scope) => Reader<Output>,
): Flow<Output> {
  const { signal, state } = flow[DRIVER];
  const scope = new Scope();
  const reader = build(scope.own(flow[DRIVER]), scope);
  return Flow.over(new Driver(reader, scope, signal, state));
}

function transform<Item, Output>(
  flow: Flow<Item>,
  callback: Callback<Item>,
  decide: Decide<Item, Output>,
): Flow<Output> {
  aFunction(callback, 'callback');
  return stage(flow, (source) => new Transform(source, callback, decide));
}

function readUntil<Item, Answer>(
  flow: Flow<Item>,
  callback: Callback<Item>,
  decide: Decide<Item, Answer>,
  otherwise: Answer,
): Promise<Answer> {
  aFunction(callback, 'callback');
  return consume(flow[DRIVER], callback, decide, otherwise);
}
