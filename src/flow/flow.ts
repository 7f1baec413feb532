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

// This is not a private field, which would make the `Flow` types of two copies incompatible.
const OWN_DRIVER: unique symbol = /* @__PURE__ */ Symbol('own driver');

async function finish(exit: Exit, value: unknown): Promise<IteratorReturnResult<void>> {
  await exit;
  return { value: (await value) as undefined, done: true };
}

/**
 * An async iterator with helper methods, as returned by `iterate`, `from` and the other sources. It
 * delivers its buffered items first. If it has failed, the next read rejects with the error, and
 * every read after that is done. An early exit releases its source at once. Callbacks receive
 * `(value, index)`, and may be async.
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
  /** @internal */
  readonly [OWN_DRIVER]: Driver<T>;

  /** Flows are created by `iterate`, `from`, `subscribe` and the other sources. */
  private constructor(driver: Driver<T>) {
    this[OWN_DRIVER] = driver;
  }

  /** @internal */
  static over<T>(driver: Driver<T>): Flow<T> {
    return new Flow(driver);
  }

  /** @internal */
  get [DRIVER](): Driver<T> {
    return this[OWN_DRIVER];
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
   * Resolves once the flow has subscribed to its sources, and rejects if subscribing fails. You may
   * ignore it: it never causes an unhandled rejection. A `lazy` flow subscribes at its first read.
   */
  get ready(): Promise<void> {
    return this[OWN_DRIVER].ready ?? settled;
  }

  /** Reads one item. Several reads may wait at once, and are answered in order. */
  next(): Promise<IteratorResult<T, void>> {
    return this[OWN_DRIVER].next();
  }

  /**
   * Resolves with the next item. A timeout or an abort cancels only this read: the flow goes on,
   * and no item is lost. If the flow has ended, it rejects with `ClosedError`.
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
    return read(this[OWN_DRIVER], options);
  }

  /**
   * Like `read`, but the next item must be one of these events. Any other event stays buffered, and
   * the call rejects with an error whose `code` is `'ERR_EMITLOOP_UNEXPECTED_EVENT'`.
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
    options: WaitOptions = {},
  ): Promise<Expected<Item, Name, ByName, Names, Called>> {
    const wanted = expectation(names);
    checkWait(options);
    return read(this[OWN_DRIVER], options, wanted) as Promise<never>;
  }

  /**
   * Exits early, as `break` does. It releases the source, drops the buffered items, and ends any
   * waiting reads.
   */
  return(value?: void | PromiseLike<void>): Promise<IteratorResult<T, void>> {
    const exit = this[OWN_DRIVER].cancel();
    // A plain `break` has nothing to wait for, and saves two turns of the microtask queue.
    return exit || value !== undefined
      ? finish(exit, value)
      : Promise.resolve({ value, done: true });
  }

  /** Exits early, as `return` does, and then rejects with `error`. */
  async throw(error?: unknown): Promise<IteratorResult<T, void>> {
    await this.return().catch(noop);
    throw error;
  }

  /**
   * Stops listening to the source. The buffered items are still delivered, and then the loop ends.
   */
  close(): void {
    this[OWN_DRIVER].scope.close();
  }

  [asyncIterator](): this {
    return this;
  }

  async [asyncDispose](): Promise<void> {
    await this.return();
  }

  /** Yields the result of `callback` for each item. */
  map<Result>(callback: (value: T, index: number) => Result): Flow<Awaited<Result>> {
    return transform(this, callback, keepResult) as Flow<Awaited<Result>>;
  }

  /**
   * Yields the first argument of each event.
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
  /** Yields the first argument of each event. */
  payloads<Item extends AnyEvent>(this: Flow<Item>): Flow<Item['args'][0]>;
  payloads(this: Flow<AnyEvent>): Flow<unknown> {
    return stage(this, (source) => new Payloads(source));
  }

  /**
   * Turns tagged messages into events, so that `match` and `expect` can take them apart. Each
   * message becomes `{ event: message[key], args: [message] }`. If a message has no string, number or
   * symbol under `key`, the flow fails with a `TypeError`.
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

  /** Keeps the items that pass `predicate`. A type guard narrows them. */
  filter<Kept extends T>(predicate: (value: T, index: number) => value is Kept): Flow<Kept>;
  filter(predicate: (value: T, index: number) => unknown): Flow<T>;
  filter(predicate: Callback<T>): Flow<T> {
    return transform<T, T>(this, predicate, keepIf);
  }

  /** Yields the first `count` items, and releases the source with the last of them. */
  take(count: number): Flow<T> {
    aCount(count, 'count');
    return stage(this, (source, scope) => take(source, scope, count));
  }

  /** Yields items until one fails `predicate`. That item is dropped. */
  takeWhile<Kept extends T>(predicate: (value: T, index: number) => value is Kept): Flow<Kept>;
  takeWhile(predicate: (value: T, index: number) => unknown): Flow<T>;
  takeWhile(predicate: Callback<T>): Flow<T> {
    return transform<T, T>(this, predicate, (passes, value) => (passes ? value : END));
  }

  /** Skips the first `count` items. */
  drop(count: number): Flow<T> {
    aCount(count, 'count');
    return this.filter((_, index) => index >= count);
  }

  /** Yields the items of each iterable that `callback` returns, one iterable after another. */
  flatMap<Inner>(
    callback: (value: T, index: number) => AnyIterable<Inner> | PromiseLike<AnyIterable<Inner>>,
  ): Flow<Inner> {
    aFunction(callback, 'callback');
    return stage(this, (source, scope) => flatMap(source, scope, callback));
  }

  /**
   * Passes the items through an async generator of your own. A failure of the source is thrown
   * inside the generator, and `close()` ends its `items`. An early exit releases the source at once
   * and aborts `signal`, and a waiting read of `items` rejects with the signal's reason.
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
      through(this[OWN_DRIVER], (items, context) => generate(Flow.over(items), context)),
    );
  }

  /**
   * Yields an item once `ms` milliseconds have passed with no newer item, or after `maxWait` at the
   * latest. A slow loop receives only the newest item. When the source ends or fails, a pending
   * item is delivered first, with no delay.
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
   * Yields the first item at once, and then the newest item at the end of each window of `ms`
   * milliseconds. A slow loop receives only the newest item. When the source ends or fails, a
   * pending item is delivered first.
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
   * Yields the result of `callback`, between the source's items, whenever a read has waited `ms`
   * milliseconds. Use it for a heartbeat. It ends with the source, and never piles up behind a slow
   * loop.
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
   * Yields the result of `callback` for the newest item. A newer item aborts the `signal` of the
   * older call, whose result or error is dropped. When the source ends, the last call may still
   * finish.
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
   * Yields the items of the iterable or flow that `callback` returns for the newest item. A newer
   * item releases the older iterable at once, and aborts the `signal` of its call.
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
   * Calls `close()` when a signal aborts or a promise resolves. The buffered items are delivered,
   * and the loop ends with no error. If the promise rejects, the loop throws that error.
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
   * Groups the items in arrays. A batch is delivered when it has `size` items, `within`
   * milliseconds after its first item, or `quiet` milliseconds after its last. A batch is never
   * empty. When the source ends or fails, the last batch is delivered first.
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

  /** Calls `callback` for each item, one at a time, and resolves at the end. */
  forEach(callback: (value: T, index: number) => unknown): Promise<void> {
    return readUntil(this, callback, skip, undefined);
  }

  /** Resolves with an array of all the items. */
  toArray(): Promise<T[]> {
    const items: T[] = [];
    return this.forEach((item) => items.push(item)).then(() => items);
  }

  /** Combines the items into one value. Without `initial`, the first item is the starting value. */
  reduce(reducer: (total: T, value: T, index: number) => T | PromiseLike<T>): Promise<T>;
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

  /** Resolves with whether any item passes `predicate`, and exits at the first that does. */
  some(predicate: (value: T, index: number) => unknown): Promise<boolean> {
    return readUntil<T, boolean>(this, predicate, (passes) => (passes ? true : SKIP), false);
  }

  /** Resolves with whether every item passes `predicate`, and exits at the first that does not. */
  every(predicate: (value: T, index: number) => unknown): Promise<boolean> {
    return readUntil<T, boolean>(this, predicate, (passes) => (passes ? SKIP : false), true);
  }

  /**
   * Resolves with the first item that passes `predicate`, and exits. A type guard narrows the item.
   */
  find<Found extends T>(
    predicate: (value: T, index: number) => value is Found,
  ): Promise<Found | undefined>;
  find(predicate: (value: T, index: number) => unknown): Promise<T | undefined>;
  find(predicate: Callback<T>): Promise<T | undefined> {
    return readUntil<T, T | undefined>(this, predicate, keepIf, undefined);
  }

  /**
   * Runs the loop with one handler for each event. A missing or an extra handler is a compile
   * error. Handlers run one at a time, and never inside `emit`. A returned promise is awaited.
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
    return this.forEach(dispatcher(handlers, this[OWN_DRIVER]));
  }
}

/** Returns a flow that owns `flow`, and reads it through the reader that `build` creates. */
function stage<Item, Output>(
  flow: Flow<Item>,
  build: (source: Driver<Item>, scope: Scope) => Reader<Output>,
): Flow<Output> {
  const { signal, state } = flow[OWN_DRIVER];
  const scope = new Scope();
  const reader = build(scope.own(flow[OWN_DRIVER]), scope);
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
  return consume(flow[OWN_DRIVER], callback, decide, otherwise);
}
