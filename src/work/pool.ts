import { abortOf, watchAbort } from '../core/abort.js';
import { Attempt, type WorkContext } from '../core/attempt.js';
import {
  aCount,
  aFunction,
  aSignal,
  aSize,
  checkOptions,
  rule,
  type Rules,
} from '../core/check.js';
import { aggregate, ClosedError } from '../core/errors.js';
import { needsCallerStack, rejectWaiter } from '../core/stack.js';
import { captureContext, settled, soon, Task } from '../core/task.js';
import { Backlog } from './backlog.js';
import { newJob, type Caller, type Job } from './job.js';
import { resolveWork, type Progress, type WorkOptions } from './options.js';
import { PoolListeners, type PoolEvents } from './pool-events.js';
import { Scheduler } from './scheduler.js';

/**
 * The options of a `Pool`. The type parameter `Item` is the type of the items that `key` receives.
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
   * The maximum number of accepted items that have not started. While the queue is full, `add` and
   * `run` wait for room.
   * @default twice the initial `concurrency`
   */
  maxQueued?: number | undefined;
}

/** The options of a pool's `add` and `run`. */
type ItemOptions = {
  /**
   * An abort rejects the call with `signal.reason`. For `add`, it has no effect once the item is
   * accepted. For `run`, it also removes a queued item, or aborts the signal of a running worker.
   * @default none
   */
  signal?: AbortSignal | undefined;
  /**
   * An item with a higher priority starts first, but never before an earlier item with the same
   * `key`. Items with equal priority keep their order. Any number but `NaN` is allowed.
   * @default 0
   */
  priority?: number | undefined;
};

const itemRules: Rules = {
  signal: aSignal,
  priority: /* @__PURE__ */ rule('a number', (value) => typeof value === 'number' && !isNaN(value)),
};

/** Detaches the caller from `job` and from its signal, so that the call is settled only once. */
function takeCaller(job: Job<unknown>): Caller | undefined {
  const { caller } = job;
  job.caller = undefined;
  caller?.unwatch?.();
  return caller;
}

function rejectAsClosed(jobs: Job<unknown>[], cause?: unknown): void {
  const details = cause === undefined ? undefined : { cause };
  for (const job of jobs) {
    const caller = takeCaller(job);
    if (caller) rejectWaiter(caller, needsCallerStack(new ClosedError(undefined, details)));
  }
}

function resolveAll(waiters: (() => void)[]): void {
  for (const resolve of waiters.splice(0)) resolve();
}

/**
 * Runs a worker for the items that you add, up to `concurrency` at once. The pool keeps each failure
 * that no listener or `run` call receives, and `close()` rejects with an `AggregateError` of them.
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
  // These jobs wait for room in the queue. Until a job is accepted, its index is the number of its call.
  readonly #unaccepted: Backlog<Item>;
  readonly #listeners = new PoolListeners();
  readonly #idleWaiters: (() => void)[] = [];
  readonly #settledWaiters: (() => void)[] = [];
  // The checks run after the scheduler's loop, which may start more work, and in no item's context.
  readonly #idleCheck = new Task(() => {
    this.#checkIdle();
    this.#checkSettled();
  });
  #submitted = 0;
  #accepted = 0;
  #isClosed = false;
  // The pool is busy from the time that it accepts an item until it emits `idle`.
  #isBusy = false;

  /**
   * Creates a pool. It calls `worker` with each item and `{ index, signal }`, in the async context
   * of the code that added the item.
   */
  constructor(
    worker: (item: Item, context: WorkContext) => Result | PromiseLike<Result>,
    options: PoolOptions<Item>,
  ) {
    aFunction(worker, 'worker');
    const settings = resolveWork(options, { maxQueued: aCount });
    this.#maxQueued = options.maxQueued ?? settings.concurrency * 2;
    this.#keyOf = settings.key;
    this.#unaccepted = new Backlog({ isKeyed: settings.key !== undefined });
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

  /**
   * The maximum number of running workers. You can set it at any time. Raising it starts queued
   * items, and lowering it stops no running worker.
   */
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

  /** The number of accepted items that have not started. Calls that wait for room are not counted. */
  get queued(): number {
    return this.#scheduler.backlog.size;
  }

  /** The number of items that have started, succeeded and failed. */
  get progress(): Progress {
    return { ...this.#scheduler.progress };
  }

  /**
   * Adds `item` to the queue, and waits for room if the queue is full. It does not wait for the
   * worker.
   *
   * @returns A promise that resolves once the pool has accepted the item.
   * @throws `ClosedError` if the pool is closed or stopped first.
   * @throws `signal.reason` if the `signal` aborts first.
   */
  add(item: Item, options?: ItemOptions): Promise<void> {
    return this.#submit(item, options, 'acceptance') as Promise<void>;
  }

  /**
   * Adds `item` as `add` does, and also waits for the worker.
   *
   * @returns A promise of the worker's result for this item.
   * @throws The error of the item's last attempt. `close()` does not report that error again.
   * @throws `ClosedError` if the pool is closed before it accepts the item, or stopped before the
   * item has finished.
   * @throws `signal.reason` if the `signal` aborts first.
   *
   * @example
   * ```ts
   * import { Pool } from 'emitloop';
   *
   * const pages = new Pool((url: string, { signal }) => fetch(url, { signal }), { concurrency: 4 });
   * const response = await pages.run('/status', { priority: 1 });
   * ```
   */
  run(item: Item, options?: ItemOptions): Promise<Result> {
    return this.#submit(item, options, 'result') as Promise<Result>;
  }

  /**
   * Returns a promise that resolves when no item is running or queued. It does not reject if an
   * item fails.
   */
  onIdle(): Promise<void> {
    return this.#isBusy ? new Promise((resolve) => this.#idleWaiters.push(resolve)) : settled;
  }

  /**
   * Returns a promise that resolves when the pool is idle or paused and every worker has returned.
   * That includes workers that timed out or were aborted, so you can then close the resources that
   * they use. The promise never rejects.
   */
  onSettled(): Promise<void> {
    const settling = new Promise<void>((resolve) => this.#settledWaiters.push(resolve));
    this.#mayHaveSettled();
    return settling;
  }

  /**
   * Pauses the pool, so that no item or retry starts until you call `resume()`. Running workers
   * continue, and `add` queues up to `maxQueued` items. One `resume()` ends the pause, however
   * often you have called `pause()`.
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
   * Stops accepting items, and lets the accepted items finish. If the pool is paused, they finish
   * only after `resume()`. `close()` also waits for async listeners, unless a listener calls it.
   *
   * @returns A promise that resolves when the accepted items have finished.
   * @throws `AggregateError` with the failures that no `'failure'` listener or `run` call received,
   * and the errors of listeners.
   */
  async close(): Promise<void> {
    const { calls, unhandled } = this.#listeners;
    this.#stopAccepting();
    await calls.waitAfter(this.onIdle());
    if (unhandled.length > 0) throw aggregate(unhandled);
  }

  /**
   * Stops accepting items, drops the queued items, and aborts the signals of the running workers. Each
   * pending `add` and `run` rejects with a `ClosedError` whose `cause` is `reason`.
   */
  stop(reason?: unknown): void {
    this.#stopAccepting(reason);
    rejectAsClosed(this.#scheduler.abort(reason), reason);
    this.#checkIdle();
  }

  /**
   * Adds a listener, and returns the pool. If the listener throws or rejects, `close()` reports
   * that error. These are the events:
   *
   * - `'start'`, with `(item, index)`, just before the first attempt at an item.
   * - `'success'`, with `(value, item, index)`, when the worker has returned a value.
   * - `'failure'`, with `(reason, item, index)`, when the last attempt at an item has failed.
   * - `'idle'`, with no arguments, when the last item has finished.
   */
  on<Name extends keyof PoolEvents<Item, Result>>(
    event: Name,
    listener: PoolEvents<Item, Result>[Name],
  ): this {
    this.#listeners.add(event, listener);
    return this;
  }

  /** Removes a listener, and returns the pool. */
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

  #submit(item: Item, options: ItemOptions | undefined, until: Caller['until']): Promise<unknown> {
    if (options !== undefined) checkOptions(options, itemRules);
    const signal = options?.signal;
    const abort = abortOf(signal);
    if (abort) return Promise.reject(abort.error);
    const job = newJob(item, this.#submitted++);
    job.priority = options?.priority ?? 0;
    const keyOf = this.#keyOf;
    if (keyOf) job.key = keyOf(item);
    if (this.#isClosed) return Promise.reject(new ClosedError());

    const scheduler = this.#scheduler;
    if (job.priority !== 0) scheduler.hasPriorities = true;
    const isFirst = this.#unaccepted.size === 0;
    const startsHere = isFirst && !scheduler.isFilling && scheduler.canStart(job);
    if (!startsHere) job.context = captureContext();
    const isAccepted = startsHere || (isFirst && this.#hasQueueRoom());
    if (isAccepted) this.#accept(job);
    else this.#unaccepted.add(job);
    const isOver = isAccepted && until === 'acceptance';
    const promise = isOver ? settled : this.#waitFor(job, until, signal);
    if (isAccepted || scheduler.hasPriorities) scheduler.fill();
    return promise;
  }

  #waitFor(job: Job<Item>, until: Caller['until'], signal?: AbortSignal): Promise<unknown> {
    const unwatch =
      signal &&
      watchAbort(signal, () => {
        this.#abort(job, abortOf(signal)?.error);
      });
    return new Promise((resolve, reject) => (job.caller = { resolve, reject, unwatch, until }));
  }

  #abort(job: Job<Item>, reason: unknown): void {
    takeCaller(job)?.reject(reason);
    if (job.status === 'new') this.#unaccepted.remove(job);
    this.#scheduler.drop(job, reason);
    // The same signal may be about to abort other items, so none is accepted or started until then.
    soon(() => {
      while (this.#acceptWaiting());
      this.#scheduler.fill();
    });
  }

  #accept(job: Job<Item>): void {
    job.index = this.#accepted++;
    this.#isBusy = true;
    this.#scheduler.enqueue(job);
  }

  /** Accepts the first job that waits for room, if the queue has room or the job can start at once. */
  #acceptWaiting(): boolean {
    const job = this.#unaccepted.size > 0 && this.#unaccepted.peek();
    if (!job || !(this.#hasQueueRoom() || this.#scheduler.canStart(job))) return false;
    this.#unaccepted.remove(job);
    this.#accept(job);
    if (job.caller?.until === 'acceptance') takeCaller(job)?.resolve(undefined);
    return true;
  }

  readonly #supply = (): boolean => {
    if (this.#acceptWaiting()) return true;
    if (this.isIdle) this.#idleCheck.wake();
    return false;
  };

  readonly #onStart = ({ item, index }: Job<Item>): void => {
    if (this.#unaccepted.size > 0 && this.#hasQueueRoom()) this.#acceptWaiting();
    if (this.#listeners.lists.start.size > 0) this.#listeners.emit('start', item, index);
  };

  readonly #onSettle = (job: Job<Item>): void => {
    const { status, result, item, index } = job;
    const caller = takeCaller(job);
    const listeners = this.#listeners;
    const { success, failure } = listeners.lists;
    if (status === 'fulfilled') {
      caller?.resolve(result);
      if (success.size > 0) listeners.emit('success', result, item, index);
    } else {
      caller?.reject(result);
      if (failure.size > 0) listeners.emit('failure', result, item, index);
      else if (!caller) listeners.unhandled.push(result);
    }
  };

  #stopAccepting(reason?: unknown): void {
    this.#isClosed = true;
    rejectAsClosed(this.#unaccepted.clear(), reason);
    // The timer of the rate limit may be running for a call that has just been rejected.
    if (this.isIdle) this.#scheduler.abort(undefined);
    this.#mayHaveSettled();
  }

  readonly #mayHaveSettled = (): void => {
    if (this.#settledWaiters.length > 0) this.#idleCheck.wake();
  };

  #checkSettled(): void {
    const { pendingCalls, isPaused } = this.#scheduler;
    const hasMoreToStart = !isPaused && (!this.isIdle || this.#unaccepted.size > 0);
    if (pendingCalls === 0 && !hasMoreToStart) resolveAll(this.#settledWaiters);
  }

  #checkIdle(): void {
    if (!this.isIdle || !this.#isBusy) return;
    this.#isBusy = false;
    resolveAll(this.#idleWaiters);
    this.#listeners.emit('idle');
  }
}
