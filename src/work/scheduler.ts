import { aDelay, isObject } from '../core/check.js';
import { atOnce, type WorkSettings, type RateLimit, type Progress } from './options.js';
import { areTimersFake, Timer, now } from '../core/timer.js';
import { Fifo } from '../core/fifo.js';
import type { Wake } from '../core/reader.js';
import { Attempt } from '../core/attempt.js';
import { TimeoutError } from '../core/errors.js';
import { nextTurn } from '../core/host.js';
import { captureContext, Task } from '../core/task.js';
import { Backlog } from './backlog.js';
import { isCurrent, isRunning, type Job } from './job.js';

/** What the scheduler works for. Only `run` may throw. */
export interface Client<Item> {
  /** A slot is free and no job can start. Gives whether it is worth looking again. */
  supply(): boolean;
  run(job: Job<Item>, attempt: Attempt): unknown;
  onStart?(job: Job<Item>): void;
  onSettle(job: Job<Item>): void;
  /** Hears that an attempt was given up while it ran. */
  onAbort?(job: Job<Item>): void;
  /** Hears that `calls` has come down to 0. */
  onQuiet?(): void;
}

/** A sliding window over the starts. It has a timer only while a start is being refused. */
class Rate {
  readonly #limit: number;
  readonly #interval: number;
  // The times of the starts that are still in the window, oldest first.
  readonly #starts = new Fifo<number>();
  readonly #timer: Timer;
  #due = 0;
  // Fake timers may ring while the time that we can read stands still.
  #skew = 0;

  constructor({ limit, interval }: RateLimit, wake: Wake) {
    this.#limit = limit;
    this.#interval = interval;
    this.#timer = new Timer(() => {
      if (areTimersFake()) this.#skew += Math.max(this.#due - this.#now(), 0);
      wake();
    });
  }

  /** Whether a start may be made now. If not, `wake` is called when it may. */
  admits(): boolean {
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

/** The wait before the next attempt. It throws the job's failure if there is to be none. */
function delayAfter(
  error: unknown,
  attempt: number,
  { retries, retryIf, retryDelay }: WorkSettings<never>,
): number {
  try {
    if (attempt > retries) throw error;
    if (retryIf && !atOnce(retryIf(error, attempt), 'retryIf()', 'a boolean')) throw error;
    if (typeof retryDelay === 'number') return retryDelay;
    const delay = atOnce(retryDelay(attempt, error), 'retryDelay()', 'a number');
    aDelay(delay, 'retryDelay()');
    return delay;
  } catch (thrown) {
    if (thrown !== error) addCause(thrown, error);
    throw thrown;
  }
}

/** Leaves alone an error that has a cause, or is itself among the causes of `cause`. */
function addCause(error: unknown, cause: unknown): void {
  const chain = new Set([cause]);
  for (const link of chain) if (isObject(link)) chain.add(link.cause);
  if (!isObject(error) || 'cause' in error || chain.has(error)) return;
  Reflect.defineProperty(error, 'cause', { value: cause, writable: true, configurable: true });
}

/**
 * Runs its client's jobs, so many at once, with timeouts, retries, keys and a rate. A job with no
 * context of its own runs in that of the call that made the scheduler.
 */
export class Scheduler<Item> {
  concurrency: number;
  readonly progress: Progress = { started: 0, succeeded: 0, failed: 0, total: undefined };
  readonly backlog: Backlog<Item>;
  /** How many jobs hold a slot. */
  running = 0;
  /** How many calls of `run` have yet to settle, those that were given up included. */
  calls = 0;
  /** Fills in a microtask. */
  readonly wake: Wake;

  readonly #client: Client<Item>;
  readonly #settings: WorkSettings<Item>;
  readonly #rate: Rate | undefined;
  // The running jobs come first. It never shrinks, since V8 would reallocate it for each job.
  readonly #slots: (Job<Item> | undefined)[] = [];
  // Running jobs whose delay is over.
  readonly #retries = new Fifo<Job<Item>>();
  // No job with this index or a later one is wanted.
  #cutoff = Infinity;
  // The running jobs by index, once some were given up. It saves the next cut a look at each slot.
  #byIndex: Map<number, Job<Item>> | undefined;
  #isFilling = false;
  #isPaused = false;

  constructor(client: Client<Item>, settings: WorkSettings<Item>) {
    this.concurrency = settings.concurrency;
    this.backlog = new Backlog({ isKeyed: settings.key !== undefined });
    this.wake = new Task(() => {
      this.fill();
    }).wake;
    this.#client = client;
    this.#settings = settings;
    this.#rate = settings.rate && new Rate(settings.rate, this.wake);
  }

  /** Whether `job` would start at once if it were added. */
  hasRoomFor(job: Job<Item>): boolean {
    return (
      this.running < this.concurrency &&
      this.#retries.size === 0 &&
      this.backlog.isClearFor(job) &&
      this.#mayStart()
    );
  }

  /** The jobs that run, and the next to start. */
  get jobs(): (Job<Item> | undefined)[] {
    return [...this.#slots, this.backlog.peek()];
  }

  /** Whether a call of `fill` would do nothing, because one is under way. */
  get isFilling(): boolean {
    return this.#isFilling;
  }

  get isPaused(): boolean {
    return this.#isPaused;
  }

  /** Starts no attempt until `resume`. */
  pause(): void {
    this.#isPaused = true;
    this.#rate?.stop();
  }

  resume(): void {
    this.#isPaused = false;
    this.fill();
  }

  /** Starts attempts while there are slots and jobs. */
  fill(): void {
    if (this.#isFilling) return;
    this.#isFilling = true;
    while (this.#retries.size > 0 ? this.#retryNext() : this.#startNext());
    this.#isFilling = false;
  }

  /** For `supply`. With no key or rate the job starts here, which saves it a stay in the backlog. */
  offer(job: Job<Item>): void {
    if (!this.#rate && !this.#settings.key) this.#start(job);
    else this.backlog.add(job);
  }

  /** Fails a job that cannot be started. */
  refuse(job: Job<Item>, error: unknown): void {
    this.progress.started++;
    this.#settle(job, 'rejected', error);
  }

  /** Gives up the jobs from `index` on. They never settle. */
  abort(reason: unknown, index = 0): void {
    const jobs = this.#runningFrom(index);
    this.#cutoff = Math.min(this.#cutoff, index);
    for (const job of jobs) this.#free(job, 'dropped');
    if (index === 0) {
      this.backlog.clear();
      this.#retries.clear();
      this.#rate?.stop();
    }
    for (const job of jobs) this.#giveUp(job, reason);
  }

  #mayStart(): boolean {
    return !this.#isPaused && this.#rate?.admits() !== false;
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

  /** Gives whether it got anywhere. */
  #startNext(): boolean {
    if (this.running >= this.concurrency) return false;
    const job = this.backlog.peek();
    if (!job) return this.#client.supply();
    const isWanted = job.index < this.#cutoff;
    if (isWanted && !this.#mayStart()) return false;
    this.backlog.shift();
    if (isWanted) this.#start(job);
    else this.backlog.finish(job);
    return true;
  }

  #start(job: Job<Item>): void {
    job.status = 'running';
    job.slot = this.running++;
    this.#slots[job.slot] = job;
    this.#byIndex?.set(job.index, job);
    this.progress.started++;
    this.#launch(job);
  }

  #retryNext(): boolean {
    const isWanted = this.#retries.peek()?.status === 'running';
    if (isWanted && !this.#mayStart()) return false;
    const job = this.#retries.shift();
    if (isWanted) this.#launch(job);
    return true;
  }

  #launch(job: Job<Item>): void {
    if (job.context) this.#inContext(job, this.#try);
    else this.#try(job);
    // Afterwards, so that the limit also holds on a clock that the callback reads.
    this.#rate?.record();
  }

  #inContext(job: Job<Item>, step: (this: this, job: Job<Item>) => void): void {
    const { context } = job;
    job.context = undefined;
    context?.runInAsyncScope(step, this, job);
  }

  #try(job: Job<Item>): void {
    if (job.failures === 0 && job.status === 'running') this.#client.onStart?.(job);
    if (job.status !== 'running') return;
    const attempt = (job.attempt = new Attempt(job.index));
    if (this.#settings.timeout < Infinity) this.#time(job);
    const fail = (error: unknown): void => {
      this.#endCall();
      if (isCurrent(job, attempt)) this.#fail(job, error);
    };
    this.calls++;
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
    if (--this.calls === 0) this.#client.onQuiet?.();
  }

  #time(job: Job<Item>): void {
    // Fake timers ring in the context of whoever advances them.
    job.context = captureContext();
    job.timer = new Timer(() => {
      this.#inContext(job, this.#timeOut);
    });
    job.timer.set(this.#settings.timeout);
  }

  #timeOut(job: Job<Item>): void {
    if (job.status !== 'running') return;
    const error = new TimeoutError(this.#settings.timeout);
    this.#giveUp(job, error);
    this.#fail(job, error);
  }

  #fail(job: Job<Item>, error: unknown): void {
    job.attempt = undefined;
    job.timer?.stop();
    // A listener on the attempt's signal may have ended everything, and so may `retryIf`.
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
    // A turn, so that endless retries cannot starve the event loop.
    if (delay === 0) void nextTurn().then(retry);
    // Fake time may run on with no turn in it, and the retry is due before it does.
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

  #giveUp(job: Job<Item>, reason: unknown): void {
    const { attempt } = job;
    job.attempt = undefined;
    if (attempt) Attempt.abort(attempt, reason);
    this.#client.onAbort?.(job);
  }

  /** The last job moves into the freed slot, which is cheaper than a `Set`. */
  #free(job: Job<Item>, status: Job<Item>['status']): void {
    const hadSlot = job.status === 'running';
    job.status = status;
    if (!hadSlot) return;
    job.timer?.stop();
    this.backlog.finish(job);
    this.#byIndex?.delete(job.index);
    const last = this.#slots[--this.running] as Job<Item>;
    last.slot = job.slot;
    this.#slots[job.slot] = last;
    this.#slots[this.running] = undefined;
  }
}
