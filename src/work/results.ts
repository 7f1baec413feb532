import { Attempt, type WorkCallback } from '../core/attempt.js';
import { aFunction } from '../core/check.js';
import { Driver, driverOf } from '../core/driver.js';
import { aggregate } from '../core/errors.js';
import { Fifo } from '../core/fifo.js';
import { guard } from '../core/functions.js';
import { asyncIterator } from '../core/host.js';
import { delegating, ON_DEMAND, type Epoch, type SourceState } from '../core/source-state.js';
import { Scope } from '../core/scope.js';
import {
  END,
  endWith,
  isItem,
  WAIT,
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

/** A channel has a size too, but that is not how many items will come. */
function lengthOf(source: unknown): number | undefined {
  const { length, size = length } = source as { length?: number; size?: number };
  return asyncIterator in Object(source) ? undefined : size;
}

/** A scheduler's work as a flow: it takes items from a source, and holds results for the reader. */
export class Results<Item> implements Reader<unknown>, Client<Item> {
  readonly runsNoCallbacks = true;
  protected readonly scope = new Scope();
  protected readonly settings: ConcurrentSettings<Item>;
  /** The jobs in the order of reading: as they came, or else once for each output and outcome. */
  protected readonly line = new Fifo<Job<Item>>();
  protected unreadOutputs = 0;

  readonly #scheduler: Scheduler<Item>;
  readonly #source: Driver<Item>;
  readonly #callback: WorkCallback<Item>;
  readonly #fillsAtWake: boolean;
  readonly #errors: unknown[] = [];
  // While `starved`, the source has said to wait, and asking it again is wasted.
  #intake: 'open' | 'starved' | 'ended' = 'open';
  #isActive = false;
  // An unread result is aborted too, which only a callback that took its signal can tell.
  #hasSignals = false;
  #taken = 0;
  #lastEpoch: Epoch | undefined;
  // The jobs that were taken and have not been read to their end.
  #held = 0;
  // A failure of the source or of `onProgress`. It comes after the results of what was taken.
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
    // Saves a microtask an item: an iterator that only we read wakes us in our own context. With a
    // rate, the wake of a `close()` might find a job to start.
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
    if (this.#intake !== 'open' || this.#held >= this.settings.maxUnread) return false;
    let item: Polled<Item>;
    try {
      item = this.#source.poll(this.#onSourceReady);
    } catch (error) {
      this.#endIntake({ error });
      return false;
    }
    // A callback inside the poll may have ended this flow.
    if (this.scope.isReleased) return false;
    if (isItem(item)) {
      this.#accept(item);
      return true;
    }
    if (item !== END) this.#intake = 'starved';
    else this.#endIntake();
    return false;
  }

  run({ item }: Job<Item>, attempt: Attempt): unknown {
    const callback = this.#callback;
    return callback(item, Attempt.contextOf(attempt));
  }

  onSettle(job: Job<Item>): void {
    const { isOrdered, errors, onProgress } = this.settings;
    if (!isOrdered) this.line.push(job);
    if (job.status === 'rejected' && errors === 'throw') {
      // Whatever would be read after this failure never will be.
      this.#scheduler.abort(undefined, isOrdered ? job.index : 0);
      this.#stopTaking();
    }
    this.#hasSignals ||= job.attempt?.signal !== undefined;
    if (onProgress) this.#report(onProgress);
    if (this.#wake && this.#driver?.isWaiting) this.#handOver(job, this.#driver);
    this.#reviewActivity();
    this.notify();
  }

  poll(wake: Wake): Polled<unknown> {
    const { isOrdered, errors, maxUnread } = this.settings;
    this.#wake = undefined;
    for (let job = this.line.peek(); job; job = this.line.peek()) {
      if (job.outputs?.size) {
        if (!isOrdered) this.line.shift();
        this.unreadOutputs--;
        const { value, epoch } = job.outputs.shift();
        return this.#present(job, value, epoch);
      }
      const { status, result, item, index } = job;
      if (status !== 'fulfilled' && status !== 'rejected') break;
      this.line.shift();
      if (this.#held-- === maxUnread) this.#scheduler.wake();
      this.#reviewActivity();
      if (status === 'fulfilled') {
        if (!job.outputs) return this.#present(job, result);
      } else if (errors === 'yield') {
        this.#lastEpoch = job.epoch;
        return { status, reason: result, item, index };
      } else if (errors === 'throw') {
        throw result;
      } else {
        this.#errors.push(result);
      }
    }
    if (this.#intake === 'ended' && this.#held === 0) return this.#finish();
    this.#wake = wake;
    return WAIT;
  }

  /** The moment of the next thing that `job` will give. */
  protected oldestOf(job: Job<Item>): Epoch {
    return job.epoch ?? ON_DEMAND;
  }

  protected notify(): void {
    const wake = this.#wake;
    this.#wake = undefined;
    wake?.();
  }

  /** A fast path: a result that a read waits for saves a poll, and a wake of the scheduler. */
  #handOver(job: Job<Item>, driver: Driver<unknown>): void {
    if (job !== this.line.peek() || job.status !== 'fulfilled' || job.outputs) return;
    this.line.shift();
    this.#held--;
    driver.handOver(this.#present(job, job.result));
  }

  #accept(item: Item): void {
    const { isOrdered, work } = this.settings;
    const { key } = work;
    const job = newJob(item, this.#taken++);
    job.epoch = this.#source.state.lastEpoch();
    this.#held++;
    if (!this.#isActive) this.scope.refs.count((this.#isActive = true));
    if (isOrdered) this.line.push(job);
    try {
      if (key) job.key = key(item);
    } catch (error) {
      this.#scheduler.refuse(job, error);
      return;
    }
    this.#scheduler.offer(job);
  }

  #reviewActivity(): void {
    // Unless it is stalled, it is about to take an item, or waits for a source that is active itself.
    const isStalled = this.scope.refs.isWatched && this.#held >= this.settings.maxUnread;
    if (!this.#isActive || (this.#intake !== 'ended' && !isStalled)) return;
    const { running, backlog } = this.#scheduler;
    const hasWork = running + backlog.size > 0 || (this.#hasSignals && this.#held > 0);
    if (!hasWork) this.scope.refs.count((this.#isActive = false));
  }

  #makeState(): SourceState {
    const { state } = this.#source;
    return delegating(() => state, {
      isExhausted: () =>
        this.#held + this.#errors.length === 0 && !this.#failure && state.isExhausted(),
      lastEpoch: () => this.#lastEpoch ?? ON_DEMAND,
      nextEpoch: () => (this.#held === 0 ? state.nextEpoch() : this.#oldestHeld()),
    });
  }

  #oldestHeld(): Epoch {
    const jobs = this.settings.isOrdered
      ? [this.line.peek()]
      : [...this.line.toArray(), ...this.#scheduler.jobs];
    return jobs.reduce(
      (least, job) => Math.min(least, job ? this.oldestOf(job) : ON_DEMAND),
      ON_DEMAND,
    );
  }

  #present(job: Job<Item>, value: unknown, epoch = job.epoch): unknown {
    const { item, index } = job;
    this.#lastEpoch = epoch;
    return this.settings.errors === 'yield' ? { status: 'fulfilled', value, item, index } : value;
  }

  #finish(): Polled<never> {
    const errors = this.#errors;
    if (errors.length === 0) return endWith(this.#failure);
    if (this.#failure) errors.push(this.#failure.error);
    throw aggregate(errors);
  }

  #dropAll(reason: unknown): void {
    this.#intake = 'ended';
    this.#wake = undefined;
    this.#scheduler.abort(reason);
    while (this.line.size > 0) {
      const { attempt, outputs } = this.line.shift();
      if (attempt && outputs?.size !== 0) Attempt.abort(attempt, reason);
    }
  }

  #stopTaking(): void {
    if (this.#intake === 'ended') return;
    this.#intake = 'ended';
    this.scope.cancelSource(this.#source);
  }

  // Apart from `onSettle`, which would otherwise allocate for these closures on every call.
  #report(onProgress: (progress: Progress) => unknown): void {
    guard(
      () => onProgress({ ...this.#scheduler.progress }),
      (error) => {
        this.#endIntake({ error });
      },
    );
  }

  #endIntake(failure?: Failure): void {
    this.#failure ??= failure;
    this.#stopTaking();
    this.#reviewActivity();
    this.notify();
  }

  readonly #onSourceReady = (): void => {
    if (this.#intake !== 'starved') return;
    this.#intake = 'open';
    if (this.#fillsAtWake) this.#scheduler.fill();
    else this.#scheduler.wake();
  };
}
