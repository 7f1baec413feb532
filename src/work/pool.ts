import { WaitList, type Waiter } from './wait-list.js';
import { abortOf, signalOf, type SignalOptions } from '../core/abort.js';
import { Attempt, type WorkContext } from '../core/attempt.js';
import { aCount, aFunction, aSize } from '../core/check.js';
import { aggregate, ClosedError } from '../core/errors.js';
import { captureContext, settled, Task } from '../core/task.js';
import { needsCallerStack } from '../core/stack.js';
import { newJob, type Job } from './job.js';
import { resolveWork, type Progress, type WorkOptions } from './options.js';
import { PoolListeners, type PoolEvents } from './pool-events.js';
import { Scheduler } from './scheduler.js';

/**
 * The options of a `Pool`. `Item` is what `key` gets.
 *
 * @example
 * ```ts
 * import { Pool, type PoolOptions } from 'emitloop';
 *
 * const printer = (options: PoolOptions<string>) => new Pool(console.log, options);
 * ```
 */
export interface PoolOptions<Item = unknown> extends WorkOptions<Item> {
  /**
   * Accepted items that may wait for a slot or for their key. Past that, `add` waits.
   * @default twice `concurrency`
   */
  maxQueued?: number | undefined;
}

function letThrough(waiter: Waiter<void, never>): void {
  waiter.resolve();
}

/**
 * Bounded concurrent work on items that are pushed, and whose results need no reader. A failure
 * that no listener heard is kept, and `close()` rejects with an `AggregateError` of them.
 *
 * @example
 * ```ts
 * import { Pool } from 'emitloop';
 *
 * const uploads = new Pool((body: string) => fetch('/logs', { method: 'POST', body }), {
 *   concurrency: 4,
 * });
 * for (const line of ['one', 'two']) await uploads.add(line);
 * await uploads.close();
 * ```
 */
export class Pool<Item, Result = unknown> {
  readonly #scheduler: Scheduler<Item>;
  readonly #maxQueued: number;
  readonly #keyOf: ((item: Item) => unknown) | undefined;
  // The calls of `add` that found no room.
  readonly #adders = new WaitList<void, Job<Item>>();
  readonly #listeners = new PoolListeners();
  // The calls of `onIdle`.
  readonly #idlers = new WaitList<void>();
  // The calls of `onSettled`. They are answered outside the scheduler's loop, which may start more.
  readonly #settlers = new WaitList<void>();
  // Outside the scheduler's loop, so that a listener can add more, and in no item's context.
  readonly #idleCheck = new Task(() => {
    this.#checkIdle();
    this.#checkSettled();
  });
  #accepted = 0;
  #isClosed = false;
  // From when an item is accepted until `idle` is emitted.
  #isBusy = false;

  /** `worker` gets each item with `{ index, signal }`, in the async context of the item's `add`. */
  constructor(
    worker: (item: Item, context: WorkContext) => Result | PromiseLike<Result>,
    options: PoolOptions<Item>,
  ) {
    aFunction(worker, 'worker');
    const settings = resolveWork(options, { maxQueued: aCount });
    this.#maxQueued = options.maxQueued ?? settings.concurrency * 2;
    this.#keyOf = settings.key;
    this.#scheduler = new Scheduler<Item>(
      {
        supply: () => this.#supply(),
        run: ({ item }, attempt) =>
          this.#listeners.calls.apart(worker, item, Attempt.contextOf(attempt)),
        onStart: (job) => {
          this.#onStart(job);
        },
        onSettle: (job) => {
          this.#onSettle(job);
        },
        onQuiet: () => {
          this.#mayHaveSettled();
        },
      },
      settings,
    );
  }

  /** @internal Keeps Vue's proxy off, as on `Flow`. */
  get [Symbol.toStringTag](): string {
    return 'Pool';
  }

  /** Most workers running at once. Raising it starts queued items; lowering it stops none. */
  get concurrency(): number {
    return this.#scheduler.concurrency;
  }

  set concurrency(value: number) {
    aSize(value, 'concurrency');
    this.#scheduler.concurrency = value;
    this.#scheduler.fill();
  }

  /** Whether nothing is running or queued. */
  get isIdle(): boolean {
    return this.#scheduler.running + this.#scheduler.backlog.size === 0;
  }

  /** How many items have started, succeeded and failed. */
  get progress(): Progress {
    return { ...this.#scheduler.progress };
  }

  /** Resolves once `item` is accepted. Rejects with `ClosedError` if the pool ends first. */
  add(item: Item, options?: SignalOptions): Promise<void> {
    const signal = signalOf(options);
    const abort = abortOf(signal);
    if (abort) return Promise.reject(abort.error);
    const job = newJob(item, 0);
    const keyOf = this.#keyOf;
    if (keyOf) job.key = keyOf(item);
    if (this.#isClosed) return Promise.reject(new ClosedError());

    const scheduler = this.#scheduler;
    const isFirst = !this.#adders.peek();
    const startsHere = isFirst && !scheduler.isFilling && scheduler.hasRoomFor(job);
    if (!startsHere) job.context = captureContext();
    if (!startsHere && !(isFirst && this.#hasQueueRoom)) return this.#waitForRoom(job, signal);
    this.#accept(job);
    scheduler.fill();
    return settled;
  }

  /** Resolves when nothing is running or queued. Failures do not reject it. */
  onIdle(): Promise<void> {
    return this.#isBusy ? this.#idlers.wait() : settled;
  }

  /**
   * Resolves when no worker is running, not even one that timed out or was aborted, and none is to
   * start: the pool is idle or paused. What the workers use can then be closed. It never rejects.
   */
  onSettled(): Promise<void> {
    const settling = this.#settlers.wait();
    this.#mayHaveSettled();
    return settling;
  }

  /**
   * Starts nothing until `resume()`, not even a retry. Running workers go on, and `add` queues as far
   * as `maxQueued`. Pauses are not counted: one `resume()` ends them all.
   */
  pause(): void {
    this.#scheduler.pause();
    this.#mayHaveSettled();
  }

  /** Ends a pause, and starts what has waited. */
  resume(): void {
    this.#scheduler.resume();
  }

  /**
   * Accepts no more, and finishes what was accepted, which in a pause takes a `resume()`. It waits for
   * async listeners too, unless one of them calls it. Rejects if any failure went unheard.
   */
  async close(): Promise<void> {
    const { calls, unheard } = this.#listeners;
    this.#refuseMore();
    await calls.finishAfter(this.onIdle());
    if (unheard.length > 0) throw aggregate(unheard);
  }

  /** Accepts no more, drops the queued items, and aborts the running workers' signals. */
  stop(reason?: unknown): void {
    this.#refuseMore();
    this.#scheduler.abort(reason);
    this.#checkIdle();
  }

  /** Adds a listener. If it throws or rejects, that counts as a failure that nobody heard. */
  on<Name extends keyof PoolEvents<Item, Result>>(
    event: Name,
    listener: PoolEvents<Item, Result>[Name],
  ): this {
    this.#listeners.add(event, listener);
    return this;
  }

  /** Removes a listener. */
  off<Name extends keyof PoolEvents<Item, Result>>(
    event: Name,
    listener: PoolEvents<Item, Result>[Name],
  ): this {
    this.#listeners.remove(event, listener);
    return this;
  }

  get #hasQueueRoom(): boolean {
    return this.#scheduler.backlog.size < this.#maxQueued;
  }

  #waitForRoom(job: Job<Item>, signal: AbortSignal | undefined): Promise<void> {
    const accepted = this.#adders.wait(signal && { signal }, job);
    // If it gives up, the next in line may have a free key.
    if (signal) accepted.catch(this.#scheduler.wake);
    return signal ? accepted.then() : accepted;
  }

  #accept(job: Job<Item>): void {
    job.index = this.#accepted++;
    this.#isBusy = true;
    this.#scheduler.backlog.add(job);
  }

  /** Accepts the item of the first waiting `add`, if it can be queued or started. */
  #admit(): boolean {
    const job = this.#adders.peek()?.offer;
    if (!job || !(this.#hasQueueRoom || this.#scheduler.hasRoomFor(job))) return false;
    this.#accept(job);
    this.#adders.shift()?.resolve();
    return true;
  }

  #supply(): boolean {
    if (this.#admit()) return true;
    if (this.isIdle) this.#idleCheck.wake();
    return false;
  }

  #onStart({ item, index }: Job<Item>): void {
    if (this.#hasQueueRoom) this.#admit();
    if (this.#listeners.lists.start.size > 0) this.#listeners.emit('start', item, index);
  }

  #onSettle({ status, result, item, index }: Job<Item>): void {
    const listeners = this.#listeners;
    const { success, failure } = listeners.lists;
    if (status === 'fulfilled') {
      if (success.size > 0) listeners.emit('success', result, item, index);
    } else if (failure.size > 0) {
      listeners.emit('failure', result, item, index);
    } else {
      listeners.unheard.push(result);
    }
  }

  #refuseMore(): void {
    this.#isClosed = true;
    this.#adders.flush((adder) => {
      adder.reject(needsCallerStack(new ClosedError()));
    });
    // The rate's timer may have been set for one of them.
    if (this.isIdle) this.#scheduler.abort(undefined);
    this.#mayHaveSettled();
  }

  #mayHaveSettled(): void {
    if (this.#settlers.peek()) this.#idleCheck.wake();
  }

  #checkSettled(): void {
    const { calls, isPaused } = this.#scheduler;
    const hasMoreToStart = !isPaused && (!this.isIdle || !!this.#adders.peek());
    if (calls > 0 || hasMoreToStart) return;
    this.#settlers.flush(letThrough);
  }

  #checkIdle(): void {
    if (!this.isIdle || !this.#isBusy) return;
    this.#isBusy = false;
    this.#idlers.flush(letThrough);
    this.#listeners.emit('idle');
  }
}
