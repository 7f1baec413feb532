import { abortOf, signalOf, type SignalOptions } from '../core/abort.js';
import { Attempt, type WorkContext } from '../core/attempt.js';
import { aCount, aFunction, aSize } from '../core/check.js';
import { aggregate, ClosedError } from '../core/errors.js';
import { needsCallerStack } from '../core/stack.js';
import { captureContext, settled, Task } from '../core/task.js';
import { newJob, type Job } from './job.js';
import { resolveWork, type Progress, type WorkOptions } from './options.js';
import { PoolListeners, type PoolEvents } from './pool-events.js';
import { Scheduler } from './scheduler.js';
import { WaitList, type Waiter } from './wait-list.js';

/**
 * The options of a `Pool`. `Item` is the argument of `key`.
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
   * The maximum number of accepted items that have not started. While the queue is full, `add` waits.
   * @default twice `concurrency`
   */
  maxQueued?: number | undefined;
}

function resolveWaiter(waiter: Waiter<void, never>): void {
  waiter.resolve();
}

/**
 * Runs a worker for the items that you add, up to `concurrency` at once. The pool keeps each failure
 * that no `failure` listener receives, and `close()` rejects with an `AggregateError` of them.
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
  // These calls of `add` wait for room in the queue.
  readonly #waitingAdds = new WaitList<void, Job<Item>>();
  readonly #listeners = new PoolListeners();
  readonly #idleWaiters = new WaitList<void>();
  readonly #settledWaiters = new WaitList<void>();
  // The checks run after the scheduler's loop, which may start more work, and in no item's context.
  readonly #idleCheck = new Task(() => {
    this.#checkIdle();
    this.#checkSettled();
  });
  #accepted = 0;
  #isClosed = false;
  // The pool is busy from the time that it accepts an item until it emits `idle`.
  #isBusy = false;

  /** `worker` is called with each item and `{ index, signal }`, in the async context of its `add`. */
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
        supply: this.#supply,
        run: ({ item }, attempt) =>
          this.#listeners.calls.runWorker(worker, item, Attempt.contextOf(attempt)),
        onStart: this.#onStart,
        onSettle: this.#onSettle,
        onCallsSettled: this.#mayHaveSettled,
      },
      settings,
    );
  }

  /** @internal This tag stops Vue from making a proxy of the object, which has no private fields. */
  get [Symbol.toStringTag](): string {
    return 'Pool';
  }

  /** The maximum number of running workers. Raising it starts queued items. Lowering it stops none. */
  get concurrency(): number {
    return this.#scheduler.concurrency;
  }

  set concurrency(value: number) {
    aSize(value, 'concurrency');
    this.#scheduler.concurrency = value;
    this.#scheduler.fill();
  }

  /** This is `true` if no item is running or queued. */
  get isIdle(): boolean {
    return this.#scheduler.running + this.#scheduler.backlog.size === 0;
  }

  /** The number of items that have started, succeeded and failed. */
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
    const isFirst = !this.#waitingAdds.peek();
    const startsHere = isFirst && !scheduler.isFilling && scheduler.canStart(job);
    if (!startsHere) job.context = captureContext();
    if (!startsHere && !(isFirst && this.#hasQueueRoom())) return this.#waitForRoom(job, signal);
    this.#accept(job);
    scheduler.fill();
    return settled;
  }

  /** Resolves when no item is running or queued. It does not reject if an item fails. */
  onIdle(): Promise<void> {
    return this.#isBusy ? this.#idleWaiters.wait() : settled;
  }

  /**
   * Resolves when the pool is idle or paused and every worker has returned, including workers that
   * timed out or were aborted. You can then close the resources that they use. It never rejects.
   */
  onSettled(): Promise<void> {
    const settling = this.#settledWaiters.wait();
    this.#mayHaveSettled();
    return settling;
  }

  /**
   * No item or retry starts until you call `resume()`. Running workers continue, and `add` queues up
   * to `maxQueued` items. One `resume()` ends the pause, however often you have called `pause()`.
   */
  pause(): void {
    this.#scheduler.pause();
    this.#mayHaveSettled();
  }

  /** Ends a pause, and starts the waiting retries and items. */
  resume(): void {
    this.#scheduler.resume();
  }

  /**
   * Stops accepting items, and waits for the accepted items, so a paused pool needs a `resume()`. It
   * also waits for async listeners, unless a listener calls it. Rejects with the unhandled failures.
   */
  async close(): Promise<void> {
    const { calls, unhandled } = this.#listeners;
    this.#stopAccepting();
    await calls.waitAfter(this.onIdle());
    if (unhandled.length > 0) throw aggregate(unhandled);
  }

  /** Stops accepting items, drops the queued items, and aborts the signals of the running workers. */
  stop(reason?: unknown): void {
    this.#stopAccepting();
    this.#scheduler.abort(reason);
    this.#checkIdle();
  }

  /** Adds a listener. If the listener throws or rejects, `close()` reports that error. */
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

  // This is a method because V8 reads a private getter through a slow call into its runtime.
  #hasQueueRoom(): boolean {
    return this.#scheduler.backlog.size < this.#maxQueued;
  }

  #waitForRoom(job: Job<Item>, signal: AbortSignal | undefined): Promise<void> {
    const accepted = this.#waitingAdds.wait(signal && { signal }, job);
    // If this call is aborted, the next waiting call may be able to start, because its key is free.
    if (signal) accepted.catch(this.#scheduler.wake);
    return signal ? accepted.then() : accepted;
  }

  #accept(job: Job<Item>): void {
    job.index = this.#accepted++;
    this.#isBusy = true;
    this.#scheduler.backlog.add(job);
  }

  /** Accepts the item of the first waiting `add`, if the item can be queued or started. */
  #acceptWaiting(): boolean {
    const job = this.#waitingAdds.peek()?.data;
    if (!job || !(this.#hasQueueRoom() || this.#scheduler.canStart(job))) return false;
    this.#accept(job);
    this.#waitingAdds.shift()?.resolve();
    return true;
  }

  readonly #supply = (): boolean => {
    if (this.#acceptWaiting()) return true;
    if (this.isIdle) this.#idleCheck.wake();
    return false;
  };

  readonly #onStart = ({ item, index }: Job<Item>): void => {
    if (this.#waitingAdds.peek() && this.#hasQueueRoom()) this.#acceptWaiting();
    if (this.#listeners.lists.start.size > 0) this.#listeners.emit('start', item, index);
  };

  readonly #onSettle = ({ status, result, item, index }: Job<Item>): void => {
    const listeners = this.#listeners;
    const { success, failure } = listeners.lists;
    if (status === 'fulfilled') {
      if (success.size > 0) listeners.emit('success', result, item, index);
    } else if (failure.size > 0) {
      listeners.emit('failure', result, item, index);
    } else {
      listeners.unhandled.push(result);
    }
  };

  #stopAccepting(): void {
    this.#isClosed = true;
    this.#waitingAdds.flush((waiter) => {
      waiter.reject(needsCallerStack(new ClosedError()));
    });
    // The timer of the rate limit may be running for a call that has just been rejected.
    if (this.isIdle) this.#scheduler.abort(undefined);
    this.#mayHaveSettled();
  }

  readonly #mayHaveSettled = (): void => {
    if (this.#settledWaiters.peek()) this.#idleCheck.wake();
  };

  #checkSettled(): void {
    const { pendingCalls, isPaused } = this.#scheduler;
    const hasMoreToStart = !isPaused && (!this.isIdle || !!this.#waitingAdds.peek());
    if (pendingCalls === 0 && !hasMoreToStart) this.#settledWaiters.flush(resolveWaiter);
  }

  #checkIdle(): void {
    if (!this.isIdle || !this.#isBusy) return;
    this.#isBusy = false;
    this.#idleWaiters.flush(resolveWaiter);
    this.#listeners.emit('idle');
  }
}
