import { Attempt, type WorkCallback } from '../core/attempt.js';
import { aFunction } from '../core/check.js';
import { Driver, driverOf } from '../core/driver.js';
import { aggregate } from '../core/errors.js';
import { Fifo, itemsOf } from '../core/fifo.js';
import { guard } from '../core/functions.js';
import { asyncIterator } from '../core/host.js';
import {
  delegating,
  oldestEpochAmong,
  ON_DEMAND,
  type Epoch,
  type SourceState,
} from '../core/source-state.js';
import { Scope } from '../core/scope.js';
import {
  END,
  endWith,
  isItem,
  WAIT,
  type DrainStatus,
  type DrainTarget,
  type Failure,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';
import { eitherSignal } from '../core/signals.js';
import { Flow } from '../flow/flow.js';
import { aSource, openSource } from '../sources/from.js';
import type { Streamable } from '../types/streamable.js';
import {
  resolveConcurrent,
  type ConcurrentOptions,
  type ConcurrentSettings,
  type ErrorMode,
} from './concurrent-options.js';
import { newJob, type Job } from './job.js';
import type { Progress } from './options.js';
import { Scheduler, type Client } from './scheduler.js';

/** An async iterable such as a channel may have a `size`, but that is not its total of items. */
function lengthOf(source: unknown): number | undefined {
  const { length, size = length } = source as { length?: number; size?: number };
  return asyncIterator in Object(source) ? undefined : size;
}

/** The reader of `mapConcurrent`. It passes a source's items to a scheduler, and buffers the results. */
export class Results<Item> implements Reader<unknown>, Client<Item> {
  readonly runsNoCallbacks = true;
  protected readonly scope = new Scope();
  protected readonly settings: ConcurrentSettings<Item>;
  /** If ordered, a job is added when it is taken. Otherwise it is added for each output and outcome. */
  protected readonly readOrder = new Fifo<Job<Item>>();
  protected unreadOutputs = 0;

  readonly #scheduler: Scheduler<Item>;
  readonly #source: Driver<Item>;
  readonly #callback: WorkCallback<Item>;
  readonly #fillsAtWake: boolean;
  readonly #errors: unknown[] = [];
  // While the input is `waiting`, the source has no item, so it is not polled until it calls `wake`.
  #input: 'open' | 'waiting' | 'ended' = 'open';
  #isActive = false;
  // An abort also reaches the signals of buffered results. That matters only if a callback used one.
  #hasSignals = false;
  #taken = 0;
  #lastEpoch: Epoch | undefined;
  // This counts the jobs that were taken from the source and have not been read completely.
  #unreadJobs = 0;
  // A failure of the source or of `onProgress` is thrown after the results of the items before it.
  #failure: Failure | undefined;
  #wake: Wake | undefined;
  #driver: Driver<unknown> | undefined;

  constructor(
    source: Streamable<Item>,
    callback: WorkCallback<Item>,
    options: ConcurrentOptions<Item, ErrorMode>,
  ) {
    aSource(source, 'source');
    aFunction(callback, 'callback');
    this.settings = resolveConcurrent(options);
    this.#callback = callback;
    this.#source = this.scope.own(openSource(source));
    // An iterator that only this flow reads calls `wake` in the right context, which saves a microtask
    // for each item. With a rate, a wake from `close()` could start a job in the wrong context.
    this.#fillsAtWake = !!this.#source.wakesInContext && !driverOf(source) && !options.rate;
    this.#scheduler = new Scheduler(this, this.settings.work);
    this.#scheduler.progress.total = lengthOf(source);
    this.scope.onRelease(({ abort }) => {
      this.#dropAll(abort?.error);
    });
  }

  start(): Flow<unknown> {
    const signal = eitherSignal(this.#source.signal, this.settings.signal);
    this.#driver = new Driver(this, this.scope, signal, this.#makeState());
    const { timeout, rate, retries } = this.settings.work;
    if (signal || rate || timeout < Infinity || retries > 0) this.scope.useTimeSlice();
    this.#scheduler.fill();
    return Flow.over(this.#driver);
  }

  supply(): boolean {
    if (this.#input !== 'open' || this.#unreadJobs >= this.settings.maxUnread) return false;
    let item: Polled<Item>;
    try {
      item = this.#source.poll(this.#onSourceReady);
    } catch (error) {
      this.#endInput({ error });
      return false;
    }
    // A callback inside the poll may have ended this flow.
    if (this.scope.isReleased) return false;
    if (isItem(item)) {
      this.#accept(item);
      return true;
    }
    if (item !== END) this.#input = 'waiting';
    else this.#endInput();
    return false;
  }

  run({ item }: Job<Item>, attempt: Attempt): unknown {
    const callback = this.#callback;
    return callback(item, Attempt.contextOf(attempt));
  }

  onSettle(job: Job<Item>): void {
    const { isOrdered, errors, onProgress } = this.settings;
    if (!isOrdered) this.readOrder.push(job);
    if (job.status === 'rejected' && errors === 'throw') {
      // The results that come after this failure will never be read.
      this.#scheduler.abort(undefined, isOrdered ? job.index : 0);
      this.#stopTaking();
    }
    this.#hasSignals ||= job.attempt?.signal !== undefined;
    if (onProgress) this.#report(onProgress);
    if (this.#wake && this.#driver?.isWaiting) this.#handOver(job, this.#driver);
    this.#unrefIfIdle();
    this.notify();
  }

  poll(wake: Wake): Polled<unknown> {
    const { isOrdered, errors } = this.settings;
    this.#wake = undefined;
    for (let job = this.readOrder.peek(); job; job = this.readOrder.peek()) {
      if (job.outputs?.size) {
        if (!isOrdered) this.readOrder.shift();
        this.unreadOutputs--;
        const { value, epoch } = job.outputs.shift();
        this.#lastEpoch = epoch;
        return this.#toOutput(job, value);
      }
      const { status, result, item, index } = job;
      if (status !== 'fulfilled' && status !== 'rejected') break;
      this.#shift(job);
      if (status === 'fulfilled') {
        if (!job.outputs) return this.#toOutput(job, result);
      } else if (errors === 'yield') {
        return { status, reason: result, item, index };
      } else if (errors === 'throw') {
        throw result;
      } else {
        this.#errors.push(result);
      }
    }
    if (this.#input === 'ended' && this.#unreadJobs === 0) return this.#finish();
    this.#wake = wake;
    return WAIT;
  }

  drain(target: DrainTarget<unknown>, status: DrainStatus): void {
    while (status.canContinue) {
      const job = this.readOrder.peek();
      if (job?.status !== 'fulfilled' || job.outputs) return;
      this.#shift(job);
      if (status.hasStopped || !target.take(this.#toOutput(job, job.result))) return;
    }
  }

  /** Returns the epoch of the next value of `job`. */
  protected nextEpochOf(job: Job<Item>): Epoch {
    return job.epoch ?? ON_DEMAND;
  }

  protected notify(): void {
    const wake = this.#wake;
    this.#wake = undefined;
    wake?.();
  }

  /** Finishes reading the first job, and lets the scheduler use the room. */
  #shift(job: Job<Item>): void {
    if (this.#unreadJobs === this.settings.maxUnread) this.#scheduler.wake();
    this.#finishReading(job);
    this.#unrefIfIdle();
  }

  /** A fast path that passes a result to a waiting read. It saves a poll and a wake of the scheduler. */
  #handOver(job: Job<Item>, driver: Driver<unknown>): void {
    if (job !== this.readOrder.peek() || job.status !== 'fulfilled' || job.outputs) return;
    this.#finishReading(job);
    driver.handOver(this.#toOutput(job, job.result));
  }

  /** Removes the first job of `readOrder`, whose outcome is being read. */
  #finishReading(job: Job<Item>): void {
    this.readOrder.shift();
    this.#unreadJobs--;
    this.#lastEpoch = job.epoch;
    job.epoch = undefined;
  }

  #accept(item: Item): void {
    const { isOrdered, work } = this.settings;
    const { key } = work;
    const job = newJob(item, this.#taken++);
    job.epoch = this.#source.state.lastEpoch();
    this.#unreadJobs++;
    if (!this.#isActive) this.scope.refs.count((this.#isActive = true));
    if (isOrdered) this.readOrder.push(job);
    try {
      if (key) job.key = key(item);
    } catch (error) {
      this.#scheduler.reject(job, error);
      return;
    }
    this.#scheduler.add(job);
  }

  #unrefIfIdle(): void {
    if (this.#scheduler.running > 0) return;
    // A flow that is not stalled is about to take an item, or waits for a source that is active.
    const isStalled = this.scope.refs.isWatched && this.#unreadJobs >= this.settings.maxUnread;
    if (!this.#isActive || (this.#input !== 'ended' && !isStalled)) return;
    const hasWork = this.#scheduler.backlog.size > 0 || (this.#hasSignals && this.#unreadJobs > 0);
    if (!hasWork) this.scope.refs.count((this.#isActive = false));
  }

  #makeState(): SourceState {
    const { state } = this.#source;
    const oldestEpoch = oldestEpochAmong(
      () => this.#jobsToReadNext(),
      (job) => (job?.epoch === undefined ? ON_DEMAND : this.nextEpochOf(job)),
    );
    return delegating(() => state, {
      isExhausted: () =>
        this.#unreadJobs + this.#errors.length === 0 && !this.#failure && state.isExhausted(),
      lastEpoch: () => this.#lastEpoch ?? ON_DEMAND,
      lastRange: () => undefined,
      nextEpoch: () => (this.#unreadJobs === 0 ? state.nextEpoch() : oldestEpoch()),
    });
  }

  #jobsToReadNext(): (Job<Item> | undefined)[] {
    if (!this.settings.isOrdered) return [...itemsOf(this.readOrder), ...this.#scheduler.jobs];
    return [this.readOrder.peek()];
  }

  #toOutput(job: Job<Item>, value: unknown): unknown {
    const { item, index } = job;
    return this.settings.errors === 'yield' ? { status: 'fulfilled', value, item, index } : value;
  }

  #finish(): Polled<never> {
    const errors = this.#errors;
    if (errors.length === 0) return endWith(this.#failure);
    if (this.#failure) errors.push(this.#failure.error);
    throw aggregate(errors);
  }

  #dropAll(reason: unknown): void {
    this.#input = 'ended';
    this.#wake = undefined;
    this.#scheduler.abort(reason);
    while (this.readOrder.size > 0) {
      const { attempt, outputs } = this.readOrder.shift();
      if (attempt && outputs?.size !== 0) Attempt.abort(attempt, reason);
    }
  }

  #stopTaking(): void {
    if (this.#input === 'ended') return;
    this.#input = 'ended';
    this.scope.cancelSource(this.#source);
  }

  // Inside `onSettle`, these closures would cost an allocation even without `onProgress`.
  #report(onProgress: (progress: Progress) => unknown): void {
    guard(
      () => onProgress({ ...this.#scheduler.progress }),
      (error) => {
        this.#endInput({ error });
      },
    );
  }

  #endInput(failure?: Failure): void {
    this.#failure ??= failure;
    this.#stopTaking();
    this.#unrefIfIdle();
    this.notify();
  }

  readonly #onSourceReady = (): void => {
    if (this.#input !== 'waiting') return;
    this.#input = 'open';
    if (this.#fillsAtWake) this.#scheduler.fill();
    else this.#scheduler.wake();
  };
}
