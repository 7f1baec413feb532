import { aDelay } from '../core/check.js';
import { createClock, type Clock } from '../core/clock.js';
import { TimeoutError } from '../core/errors.js';
import type { Fifo } from '../core/fifo.js';
import { isItem, type WAIT } from '../core/reader.js';
import { Attempt } from './attempt.js';
import type { Progress, WorkOptions } from './options.js';

/** One item's way through the scheduler. It keeps its slot from its first attempt to its last. */
export interface Job<Item> {
  readonly item: Item;
  readonly index: number;
  status: 'running' | 'fulfilled' | 'rejected';
  /** The value or the reason. */
  result: unknown;
  /** The attempt whose outcome counts. Unset between attempts, and after the last. */
  attempt: Attempt | undefined;
  failures: number;
  /** Times the attempt, or the delay before the next. */
  clock: Clock | undefined;
  /** Its place among the running jobs. */
  slot: number;
  /** Unread output, where a job gives many values. */
  outputs: Fifo<unknown> | undefined;
}

/** What the scheduler works for. Only `run` may throw. */
export interface Owner<Item> {
  /** The next item, or `WAIT` if there is none or no room for it. */
  take(): Item | typeof WAIT;
  run(job: Job<Item>, attempt: Attempt): unknown;
  onStart(job: Job<Item>): void;
  onSettle(job: Job<Item>): void;
  /** Hears that an attempt was given up while it ran. */
  onAbort?: ((job: Job<Item>) => void) | undefined;
}

/** Runs its owner's items, so many at once, with timeouts and retries. */
export class Scheduler<Item> {
  concurrency: number;
  readonly progress: Progress = { started: 0, succeeded: 0, failed: 0, total: undefined };
  readonly running: Job<Item>[] = [];

  readonly #owner: Owner<Item>;
  readonly #options: WorkOptions;
  #isFilling = false;

  constructor(owner: Owner<Item>, options: WorkOptions) {
    this.concurrency = options.concurrency;
    this.#owner = owner;
    this.#options = { ...options };
  }

  /** Starts jobs while there are slots and items. */
  fill(): void {
    if (this.#isFilling) return;
    this.#isFilling = true;
    const { running } = this;
    for (let item; running.length < this.concurrency && isItem((item = this.#owner.take()));) {
      const job: Job<Item> = {
        item,
        index: this.progress.started++,
        status: 'running',
        result: undefined,
        attempt: undefined,
        failures: 0,
        clock: undefined,
        slot: running.length,
        outputs: undefined,
      };
      running.push(job);
      this.#owner.onStart(job);
      if (running[job.slot] === job) this.#try(job);
    }
    this.#isFilling = false;
  }

  /** Gives up the running jobs from `index` on. They never settle. */
  abort(reason: unknown, index = 0): void {
    const jobs = this.running.filter((job) => job.index >= index);
    for (const job of jobs) this.#free(job);
    for (const job of jobs) this.#giveUp(job, reason);
  }

  #try(job: Job<Item>): void {
    const attempt = (job.attempt = new Attempt(job.index));
    const { timeout } = this.#options;
    if (timeout !== undefined) {
      (job.clock = createClock(() => {
        const error = new TimeoutError(timeout);
        this.#giveUp(job, error);
        this.#fail(job, error);
      })).set(timeout);
    }
    const fail = (error: unknown): void => {
      if (job.attempt === attempt) this.#fail(job, error);
    };
    try {
      Promise.resolve(this.#owner.run(job, attempt)).then((value) => {
        if (job.attempt === attempt) this.#settle(job, 'fulfilled', value);
      }, fail);
    } catch (error) {
      fail(error);
    }
  }

  #fail(job: Job<Item>, error: unknown): void {
    // A listener on the attempt's signal may have ended everything.
    if (this.running[job.slot] !== job) return;
    const { retries = 0, retryDelay = 0 } = this.#options;
    job.attempt = undefined;
    job.clock?.set();
    try {
      if (job.failures++ >= retries) throw error;
      const delay = typeof retryDelay === 'number' ? retryDelay : retryDelay(job.failures);
      aDelay(delay, 'retryDelay()');
      // Even with no delay, so that endless retries cannot starve the event loop.
      (job.clock = createClock(() => {
        if (this.running[job.slot] === job) this.#try(job);
      })).set(delay);
    } catch (reason) {
      this.#settle(job, 'rejected', reason);
    }
  }

  #settle(job: Job<Item>, status: 'fulfilled' | 'rejected', result: unknown): void {
    job.attempt = undefined;
    job.status = status;
    job.result = result;
    this.#free(job);
    if (status === 'fulfilled') this.progress.succeeded++;
    else this.progress.failed++;
    this.#owner.onSettle(job);
    this.fill();
  }

  #giveUp(job: Job<Item>, reason: unknown): void {
    const { attempt } = job;
    job.attempt = undefined;
    if (attempt) Attempt.abort(attempt, reason);
    this.#owner.onAbort?.(job);
  }

  /** The last job moves into the freed slot, which is cheaper than a `Set`. */
  #free(job: Job<Item>): void {
    job.clock?.set();
    if (this.running[job.slot] !== job) return;
    const last = this.running.pop() as Job<Item>;
    if (last !== job) this.running[(last.slot = job.slot)] = last;
  }
}
