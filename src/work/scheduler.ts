import { Attempt } from '../core/attempt.js';
import { aDelay, isObject } from '../core/check.js';
import { TimeoutError } from '../core/errors.js';
import { Fifo } from '../core/fifo.js';
import { nextTurn } from '../core/host.js';
import type { Wake } from '../core/reader.js';
import { captureContext, Task } from '../core/task.js';
import { areTimersFake, Timer, now } from '../core/timer.js';
import { Backlog } from './backlog.js';
import { isCurrent, isRunning, type Job } from './job.js';
import { refusePromise, type WorkSettings, type RateLimit, type Progress } from './options.js';

/** The user of a scheduler, which is a `Pool` or a concurrent map. Only `run` may throw. */
export interface Client<Item> {
  /** Called when a slot is free and no job can start. Returns whether it has added a job. */
  supply(): boolean;
  run(job: Job<Item>, attempt: Attempt): unknown;
  onStart?(job: Job<Item>): void;
  onSettle(job: Job<Item>): void;
  /** Called when a job is dropped, or its attempt times out. */
  onAbort?(job: Job<Item>): void;
  /** Called when `pendingCalls` falls to 0. */
  onCallsSettled?(): void;
}

/** Counts the starts in a sliding window. Its timer runs only while a job waits to start. */
class RateLimiter {
  readonly #limit: number;
  readonly #interval: number;
  // The queue has the time of each start that is still in the window, oldest first.
  readonly #starts = new Fifo<number>();
  readonly #timer: Timer;
  #due = 0;
  // A fake timer may fire although the clock has not moved. The missing time is added here.
  #skew = 0;

  constructor({ limit, interval }: RateLimit, wake: Wake) {
    this.#limit = limit;
    this.#interval = interval;
    this.#timer = new Timer(() => {
      if (areTimersFake()) this.#skew += Math.max(this.#due - this.#now(), 0);
      wake();
    });
  }

  /** Returns whether an attempt may start. After `false`, `wake` is called when one may start. */
  allowsStart(): boolean {
    const time = this.#now();
    while (this.#nextExpiry() <= time) this.#starts.shift();
    if (this.#starts.size < this.#limit) {
      this.#timer.stop();
      return true;
    }
    if (!this.#timer.isSet) {
      this.#due = this.#nextExpiry();
      this.#timer.set(Math.ceil(this.#due - time));
    }
    return false;
  }

  record(): void {
    this.#starts.push(this.#now());
  }

  stop(): void {
    this.#timer.stop();
  }

  #nextExpiry(): number {
    return (this.#starts.peek() ?? Infinity) + this.#interval;
  }

  #now(): number {
    return now() + this.#skew;
  }
}

/** Returns the delay before the next attempt, or throws the job's error if there is no retry. */
function delayAfter(
  error: unknown,
  attempt: number,
  { retries, retryIf, retryDelay }: WorkSettings<never>,
): number {
  try {
    if (attempt > retries) throw error;
    if (retryIf && !refusePromise(retryIf(error, attempt), 'retryIf()', 'a boolean')) throw error;
    if (typeof retryDelay === 'number') return retryDelay;
    const delay = refusePromise(retryDelay(attempt, error), 'retryDelay()', 'a number');
    aDelay(delay, 'retryDelay()');
    return delay;
  } catch (thrown) {
    if (thrown !== error) addCause(thrown, error);
    throw thrown;
  }
}

/** Sets `error.cause`, unless the error already has a cause or the causes would form a cycle. */
function addCause(error: unknown, cause: unknown): void {
  const chain = new Set([cause]);
  for (const link of chain) if (isObject(link)) chain.add(link.cause);
  if (!isObject(error) || 'cause' in error || chain.has(error)) return;
  Reflect.defineProperty(error, 'cause', { value: cause, writable: true, configurable: true });
}

/**
 * Runs a limited number of jobs at once, with timeouts, retries, keys and a rate limit. A job that
 * has no async context of its own runs in the context in which the scheduler was created.
 */
export class Scheduler<Item> {
  concurrency: number;
  readonly progress: Progress = { started: 0, succeeded: 0, failed: 0, total: undefined };
  readonly backlog: Backlog<Item>;
  /** The number of jobs that have a slot. */
  running = 0;
  /** The number of calls of `run` that have not settled. It includes aborted attempts. */
  pendingCalls = 0;
  /** While `fill` is running, another call of `fill` does nothing. */
  isFilling = false;
  isPaused = false;
  /** If this is set, `supply` is also called before each start, since its job may have to go first. */
  hasPriorities = false;
  /** Calls `fill` in a microtask. */
  readonly wake: Wake;

  readonly #client: Client<Item>;
  readonly #settings: WorkSettings<Item>;
  readonly #rate: RateLimiter | undefined;
  // The running jobs come first. The array never shrinks, or V8 would reallocate it for each job.
  readonly #slots: (Job<Item> | undefined)[] = [];
  // These jobs have a slot, and their retry delay is over.
  readonly #retries = new Fifo<Job<Item>>();
  // Jobs with this index or a higher one have been aborted.
  #cutoff = Infinity;
  // The first partial `abort` indexes the running jobs, so that later ones need not scan the slots.
  #byIndex: Map<number, Job<Item>> | undefined;

  constructor(client: Client<Item>, settings: WorkSettings<Item>) {
    this.concurrency = settings.concurrency;
    this.backlog = new Backlog({ isKeyed: settings.key !== undefined });
    this.wake = new Task(() => {
      this.fill();
    }).wake;
    this.#client = client;
    this.#settings = settings;
    this.#rate = settings.rate && new RateLimiter(settings.rate, this.wake);
  }

  /** Returns whether `job` would start at once if it were added. */
  canStart(job: Job<Item>): boolean {
    return (
      this.running < this.concurrency &&
      this.#retries.size === 0 &&
      this.backlog.wouldBeNext(job) &&
      this.#mayStart()
    );
  }

  /** The running jobs, and the job that starts next. */
  get jobs(): (Job<Item> | undefined)[] {
    return [...this.#slots, this.backlog.peek()];
  }

  /** No attempt starts until `resume` is called. */
  pause(): void {
    this.isPaused = true;
    this.#rate?.stop();
  }

  resume(): void {
    this.isPaused = false;
    this.fill();
  }

  /** Starts attempts for as long as there are free slots and jobs. */
  fill(): void {
    if (this.isFilling) return;
    this.isFilling = true;
    while (this.#retries.size > 0 ? this.#retryNext() : this.#startNext());
    this.isFilling = false;
  }

  /** Takes a job from `supply`. Without a key or a rate, the job skips the backlog to save time. */
  add(job: Job<Item>): void {
    if (!this.#rate && !this.#settings.key) this.#start(job);
    else this.enqueue(job);
  }

  /** Adds a job to the backlog. The next `fill` may start it. */
  enqueue(job: Job<Item>): void {
    job.status = 'queued';
    this.backlog.add(job);
  }

  /** Fails a job that cannot be started. */
  reject(job: Job<Item>, error: unknown): void {
    this.progress.started++;
    this.#settle(job, 'rejected', error);
  }

  /** Drops the jobs from `index` on, aborts their signals, and returns them. They never settle. */
  abort(reason: unknown, index = 0): Job<Item>[] {
    let jobs = this.#runningFrom(index);
    this.#cutoff = Math.min(this.#cutoff, index);
    for (const job of jobs) this.#free(job, 'dropped');
    if (index === 0) {
      jobs = jobs.concat(this.backlog.clear());
      for (const job of jobs) job.status = 'dropped';
      this.#retries.clear();
      this.#rate?.stop();
    }
    for (const job of jobs) this.#abortAttempt(job, reason);
    return jobs;
  }

  /** Drops one job, and aborts its signal. The client must call `fill` afterwards. */
  drop(job: Job<Item>, reason: unknown): void {
    if (job.status === 'queued') this.backlog.remove(job);
    this.#free(job, 'dropped');
    // The timer may be running only for this job. If another job needs it, `fill` sets it again.
    this.#rate?.stop();
    this.#abortAttempt(job, reason);
  }

  #mayStart(): boolean {
    return !this.isPaused && this.#rate?.allowsStart() !== false;
  }

  #runningFrom(index: number): Job<Item>[] {
    if (index === 0 || !this.#byIndex) {
      const all = this.#slots.slice(0, this.running) as Job<Item>[];
      if (index > 0) this.#byIndex = new Map(all.map((job) => [job.index, job]));
      return all.filter((job) => job.index >= index);
    }
    const jobs: Job<Item>[] = [];
    for (let at = index; at < this.#cutoff; at++) {
      const job = this.#byIndex.get(at);
      if (job) jobs.push(job);
    }
    return jobs;
  }

  /** Returns whether `fill` should try again. */
  #startNext(): boolean {
    if (this.running >= this.concurrency) return false;
    const job = this.backlog.peek();
    if (!job) return this.#client.supply();
    if (this.hasPriorities && this.#client.supply()) return true;
    const isWanted = job.index < this.#cutoff;
    if (isWanted && !this.#mayStart()) return false;
    this.backlog.take(job);
    if (isWanted) this.#start(job);
    else this.backlog.finish(job);
    return true;
  }

  #start(job: Job<Item>): void {
    job.status = 'running';
    job.position = this.running++;
    this.#slots[job.position] = job;
    this.#byIndex?.set(job.index, job);
    this.progress.started++;
    this.#startAttempt(job);
  }

  #retryNext(): boolean {
    const isWanted = this.#retries.peek()?.status === 'running';
    if (isWanted && !this.#mayStart()) return false;
    const job = this.#retries.shift();
    if (isWanted) this.#startAttempt(job);
    return true;
  }

  #startAttempt(job: Job<Item>): void {
    if (job.context) this.#inContext(job, this.#runAttempt);
    else this.#runAttempt(job);
    // The start is recorded last, so that the limit is also kept by a clock that the callback reads.
    this.#rate?.record();
  }

  #inContext(job: Job<Item>, step: (this: this, job: Job<Item>) => void): void {
    const { context } = job;
    job.context = undefined;
    context?.runInAsyncScope(step, this, job);
  }

  #runAttempt(job: Job<Item>): void {
    if (job.failures === 0 && job.status === 'running') this.#client.onStart?.(job);
    if (job.status !== 'running') return;
    const attempt = (job.attempt = new Attempt(job.index));
    if (this.#settings.timeout < Infinity) this.#startTimeout(job);
    const fail = (error: unknown): void => {
      this.#endCall();
      if (isCurrent(job, attempt)) this.#fail(job, error);
    };
    this.pendingCalls++;
    try {
      Promise.resolve(this.#client.run(job, attempt)).then((value) => {
        this.#endCall();
        if (isCurrent(job, attempt)) this.#settle(job, 'fulfilled', value);
      }, fail);
    } catch (error) {
      fail(error);
    }
  }

  #endCall(): void {
    if (--this.pendingCalls === 0) this.#client.onCallsSettled?.();
  }

  #startTimeout(job: Job<Item>): void {
    // A fake timer fires in the async context of the code that advances the clock.
    job.context = captureContext();
    job.timer = new Timer(() => {
      this.#inContext(job, this.#timeOut);
    });
    job.timer.set(this.#settings.timeout);
  }

  #timeOut(job: Job<Item>): void {
    if (job.status !== 'running') return;
    const error = new TimeoutError(this.#settings.timeout);
    this.#abortAttempt(job, error);
    this.#fail(job, error);
  }

  #fail(job: Job<Item>, error: unknown): void {
    job.attempt = undefined;
    job.timer?.stop();
    // A listener on the attempt's signal may have dropped the job, and so may `retryIf` below.
    if (!isRunning(job)) return;
    let delay: number;
    try {
      delay = delayAfter(error, ++job.failures, this.#settings);
    } catch (reason) {
      if (isRunning(job)) this.#settle(job, 'rejected', reason);
      return;
    }
    if (isRunning(job)) this.#retryAfter(job, delay);
  }

  #retryAfter(job: Job<Item>, delay: number): void {
    const retry = (): void => {
      if (job.timer !== timer) return;
      timer.stop();
      job.timer = undefined;
      this.#retries.push(job);
      this.wake();
    };
    const timer = (job.timer = new Timer(retry));
    job.context = captureContext();
    // A retry with no delay waits for one turn, so that endless retries cannot starve the event loop.
    if (delay === 0) void nextTurn().then(retry);
    // A test may advance a fake clock without such a turn, and the retry must then start too.
    if (delay > 0 || areTimersFake()) timer.set(delay);
  }

  #settle(job: Job<Item>, status: 'fulfilled' | 'rejected', result: unknown): void {
    job.result = result;
    this.#free(job, status);
    if (status === 'fulfilled') this.progress.succeeded++;
    else this.progress.failed++;
    this.#client.onSettle(job);
    this.fill();
  }

  #abortAttempt(job: Job<Item>, reason: unknown): void {
    const { attempt } = job;
    job.attempt = undefined;
    if (attempt) Attempt.abort(attempt, reason);
    this.#client.onAbort?.(job);
  }

  /** Frees the slot of `job`. The last running job moves into it, which is cheaper than a `Set`. */
  #free(job: Job<Item>, status: Job<Item>['status']): void {
    const hadSlot = job.status === 'running';
    job.status = status;
    if (!hadSlot) return;
    job.timer?.stop();
    this.backlog.finish(job);
    this.#byIndex?.delete(job.index);
    const last = this.#slots[--this.running] as Job<Item>;
    last.position = job.position;
    this.#slots[job.position] = last;
    this.#slots[this.running] = undefined;
  }
}
