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
import { batch, limitsOf, type BatchOptions } from '../operators/batch.js';
import { consume } from '../operators/consume.js';
import { debounce, type DebounceOptions } from '../operators/debounce.js';
import { expectation, read } from '../operators/read.js';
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
import type { AnyEvent, Handlers, Named, NoSurplus } from '../types/items.js';
import type { AnyIterable } from '../types/streamable.js';

// Not a private field, which would tell one copy's type from another's.
const HELD: unique symbol = /* @__PURE__ */ Symbol('held');

async function finish(exit: Exit, value: unknown): Promise<IteratorReturnResult<void>> {
  await exit;
  return { value: (await value) as undefined, done: true };
}

/**
 * An async iterator with helper methods: what `iterate` and every other loop-making function
 * returns. Unread items come first, then the error, once, then the end. Leaving it by any way
 * releases its source at once. Callbacks get `(value, index)`, and may be async.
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
  readonly [HELD]: Driver<T>;

  /** Flows come from `iterate`, `from`, `subscribe` and the like. */
  private constructor(driver: Driver<T>) {
    this[HELD] = driver;
  }

  /** @internal */
  static over<T>(driver: Driver<T>): Flow<T> {
    return new Flow(driver);
  }

  /** @internal */
  get [DRIVER](): Driver<T> {
    return this[HELD];
  }

  /** @internal */
  get [FLOW](): unknown {
    return this;
  }

  /** @internal */
  static [Symbol.hasInstance](value: unknown): boolean {
    return isInstance(this, Flow, value, isFlow);
  }

  /** @internal Vue puts no proxy, which private fields cannot pass, round an object with a tag. */
  get [Symbol.toStringTag](): string {
    return 'Flow';
  }

  /**
   * Resolves once the flow is subscribed, through any operator, and rejects if subscribing fails.
   * Left alone, it is never an unhandled rejection. A `lazy` flow subscribes at its first read.
   */
  get ready(): Promise<void> {
    return this[HELD].ready ?? settled;
  }

  /** Reads one item. Several reads may wait at once, and are answered in order. */
  next(): Promise<IteratorResult<T, void>> {
    return this[HELD].next();
  }

  /**
   * The next item. A timeout or an abort withdraws this read alone: the flow goes on, and no item is
   * lost. At the end it rejects with `ClosedError`.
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
    return read(this[HELD], options);
  }

  /**
   * Reads as `read` does, and wants one of these events. Another stays unread, and rejects with an
   * error whose `code` is `'ERR_EMITLOOP_UNEXPECTED_EVENT'`.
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
  expect<Item extends AnyEvent, const Name extends Item['event']>(
    this: Flow<Item>,
    names: Name | readonly Name[],
    options: WaitOptions = {},
  ): Promise<Named<Item, Name>> {
    const wanted = expectation(names);
    checkWait(options);
    return read(this[HELD], options, wanted) as Promise<never>;
  }

  /** Leaves now, as `break` does: releases the source, drops what is unread, ends waiting reads. */
  return(value?: void | PromiseLike<void>): Promise<IteratorResult<T, void>> {
    const exit = this[HELD].cancel();
    // A plain `break` has nothing to wait for, and saves two turns of the microtask queue.
    return exit || value !== undefined
      ? finish(exit, value)
      : Promise.resolve({ value, done: true });
  }

  /** Leaves as `return` does, and rejects with `error`. */
  async throw(error?: unknown): Promise<IteratorResult<T, void>> {
    await this.return().catch(noop);
    throw error;
  }

  /** Stops the intake at the source. What was received is still delivered; then the loop ends. */
  close(): void {
    this[HELD].scope.close();
  }

  [asyncIterator](): this {
    return this;
  }

  async [asyncDispose](): Promise<void> {
    await this.return();
  }

  /** Gives what `callback` returns for each item. */
  map<Result>(callback: (value: T, index: number) => Result): Flow<Awaited<Result>> {
    return transform(this, callback, keepResult) as Flow<Awaited<Result>>;
  }

  /**
   * Gives each event's first argument.
   *
   * @example
   * ```ts
   * import { iterate } from 'emitloop';
   *
   * for await (const { key } of iterate(document, 'keydown').payloads()) console.log(key);
   * ```
   */
  payloads<Item extends AnyEvent>(this: Flow<Item>): Flow<Item['args'][0]> {
    return stage(this, (source) => new Payloads(source));
  }

  /** Keeps the items that pass `predicate`. A type guard narrows them. */
  filter<Kept extends T>(predicate: (value: T, index: number) => value is Kept): Flow<Kept>;
  filter(predicate: (value: T, index: number) => unknown): Flow<T>;
  filter(predicate: Callback<T>): Flow<T> {
    return transform<T, T>(this, predicate, keepIf);
  }

  /** Gives the first `count` items, and releases the source with the last of them. */
  take(count: number): Flow<T> {
    aCount(count, 'count');
    return stage(this, (source, scope) => take(source, scope, count));
  }

  /** Gives items until one fails `predicate`. That one is not given. */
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

  /** Gives the items of each iterable that `callback` returns, one iterable after another. */
  flatMap<Inner>(
    callback: (value: T, index: number) => AnyIterable<Inner> | PromiseLike<AnyIterable<Inner>>,
  ): Flow<Inner> {
    aFunction(callback, 'callback');
    return stage(this, (source, scope) => flatMap(source, scope, callback));
  }

  /**
   * A stage of your own. The source's failure is thrown inside it, and `close()` ends its `items`.
   * Leaving releases the source at once and aborts `signal`, with whose reason a waiting read rejects.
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
    return Flow.over(through(this[HELD], (items, context) => generate(Flow.over(items), context)));
  }

  /**
   * Gives an item once `ms` have passed with no newer one, or after `maxWait` at the latest. A slow
   * reader gets the latest. A pending item comes before the end or the error, without waiting.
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
   * Gives the first item at once; then, at the end of each window of `ms`, the latest that came in
   * it. A slow reader gets the latest. A pending item comes before the end or the error.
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
   * Adds what `callback` gives whenever the reader has waited `ms` for an item: a heartbeat that ends
   * with its source, and never piles up.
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
   * Gives what `callback` returns for each item. A newer item aborts the `signal` of the older call,
   * whose result or failure is dropped. The last call is allowed to finish.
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
   * Gives the items of the iterable or flow that `callback` returns for the newest item. The older
   * one is released at once, even if it is silent, and its call's `signal` aborts.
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
   * Ends quietly when a signal aborts or a promise resolves, as `close()` does: the intake stops,
   * and what was received comes through. A promise that rejects fails the flow.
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
   * Gives arrays of items, each when it has `size` of them, `within` ms after its first, or `quiet` ms
   * after its last. None is empty, and the last comes before the end or the error.
   *
   * @example
   * ```ts
   * import { from } from 'emitloop';
   *
   * await from([1, 2, 3]).batch({ size: 2, within: 100 }).toArray(); // [[1, 2], [3]]
   * ```
   */
  batch(options: BatchOptions): Flow<T[]> {
    const limits = limitsOf(options);
    return stage(this, (source, scope) => batch(source, scope, limits));
  }

  /** Calls `callback` for each item, one at a time, and resolves at the end. */
  forEach(callback: (value: T, index: number) => unknown): Promise<void> {
    return answer(this, callback, skip, undefined);
  }

  /** Collects all the items. */
  toArray(): Promise<T[]> {
    const items: T[] = [];
    return this.forEach((item) => items.push(item)).then(() => items);
  }

  /** Folds the items into one value. With no `initial`, the first item is the start. */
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
    return answer(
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

  /** Whether any item passes `predicate`. The first that does releases the source. */
  some(predicate: (value: T, index: number) => unknown): Promise<boolean> {
    return answer<T, boolean>(this, predicate, (passes) => (passes ? true : SKIP), false);
  }

  /** Whether every item passes `predicate`. The first that does not releases the source. */
  every(predicate: (value: T, index: number) => unknown): Promise<boolean> {
    return answer<T, boolean>(this, predicate, (passes) => (passes ? SKIP : false), true);
  }

  /** The first item that passes `predicate`, which releases the source. A type guard narrows it. */
  find<Found extends T>(
    predicate: (value: T, index: number) => value is Found,
  ): Promise<Found | undefined>;
  find(predicate: (value: T, index: number) => unknown): Promise<T | undefined>;
  find(predicate: Callback<T>): Promise<T | undefined> {
    return answer<T, T | undefined>(this, predicate, keepIf, undefined);
  }

  /**
   * Runs the loop with one handler for each event; a missing or a surplus one does not compile.
   * Handlers run one at a time, never inside `emit`. A returned promise is awaited.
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
  match<Item extends AnyEvent, Given extends Handlers<Item>>(
    this: Flow<Item>,
    handlers: Given & NoSurplus<Given, Item>,
  ): Promise<void> {
    return this.forEach(dispatcher(handlers, this[HELD]));
  }
}

/** A flow that owns `flow`, and reads it through the reader that `build` makes. */
function stage<Item, Output>(
  flow: Flow<Item>,
  build: (source: Driver<Item>, scope: Scope) => Reader<Output>,
): Flow<Output> {
  const { signal, state } = flow[HELD];
  const scope = new Scope();
  const reader = build(scope.own(flow[HELD]), scope);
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

function answer<Item, Answer>(
  flow: Flow<Item>,
  callback: Callback<Item>,
  decide: Decide<Item, Answer>,
  otherwise: Answer,
): Promise<Answer> {
  aFunction(callback, 'callback');
  return consume(flow[HELD], callback, decide, otherwise);
}
