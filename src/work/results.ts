import { aFunction } from '../core/check.js';
import { driveUnder } from '../core/driver.js';
import { aggregate } from '../core/errors.js';
import { Fifo } from '../core/fifo.js';
import { guard } from '../core/functions.js';
import {
  endWith,
  isItem,
  WAIT,
  type Exit,
  type Failure,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';
import { release } from '../core/release.js';
import { Flow } from '../flow/flow.js';
import { aSource, readerFrom, type Streamable } from '../sources/from.js';
import type { Attempt } from './attempt.js';
import {
  checkConcurrentOptions,
  type ConcurrentOptions,
  type ErrorMode,
} from './concurrent-options.js';
import type { Progress, WorkContext } from './options.js';
import { Scheduler, type Job, type Owner } from './scheduler.js';

/** A scheduler's work as a flow: it takes items from a source, and holds results for the reader. */
export class Results<Item> implements Reader<unknown>, Owner<Item> {
  protected readonly scheduler: Scheduler<Item>;
  protected readonly maxUnread: number;
  protected readonly isOrdered: boolean;
  /** The jobs in the order of reading: as they started, or else once for each output and outcome. */
  protected readonly line = new Fifo<Job<Item>>();
  protected unreadOutputs = 0;

  readonly #source: Reader<Item>;
  readonly #callback: (item: Item, context: WorkContext) => unknown;
  readonly #mode: ErrorMode;
  readonly #signal: AbortSignal | undefined;
  readonly #onProgress: ConcurrentOptions['onProgress'];
  readonly #errors: unknown[] = [];
  // The jobs that are running or unread.
  #held = 0;
  #isTaking = true;
  // The source has said to wait, so asking it again is wasted.
  #isStarved = false;
  // A failure of the source or of `onProgress`. It comes after the results of what has started.
  #failure: Failure | undefined;
  #sourceExit: Exit;
  #wake: Wake | undefined;

  constructor(
    source: Streamable<Item>,
    callback: (item: Item, context: WorkContext) => unknown,
    options: ConcurrentOptions<ErrorMode>,
  ) {
    aSource(source, 'source');
    aFunction(callback, 'callback');
    this.maxUnread = checkConcurrentOptions(options);
    this.isOrdered = options.ordered ?? true;
    this.#callback = callback;
    this.#mode = options.errors ?? 'throw';
    this.#onProgress = options.onProgress;
    this.#source = readerFrom(source);
    this.scheduler = new Scheduler(this, options);
    // A channel has a size too, but that is not how many items will come.
    const { length, size = length } = source as { length?: number; size?: number };
    if (!(Symbol.asyncIterator in Object(source))) this.scheduler.progress.total = size;
    this.#signal = options.signal;
  }

  start(): Flow<unknown> {
    const driver = driveUnder(this, this.#source, this.#signal);
    this.scheduler.fill();
    return Flow.over(driver);
  }

  take(): Item | typeof WAIT {
    if (this.#isStarved || !this.#isTaking || this.#held >= this.maxUnread) return WAIT;
    try {
      const item = this.#source.poll(this.#onSourceReady);
      // The source may have ended this flow from inside the poll.
      if (isItem(item)) return (this.#isTaking as boolean) ? item : WAIT;
      if (item === WAIT) this.#isStarved = true;
      else this.#endIntake();
    } catch (error) {
      this.#endIntake({ error });
    }
    return WAIT;
  }

  run({ item }: Job<Item>, attempt: Attempt): unknown {
    const callback = this.#callback;
    return callback(item, attempt);
  }

  onStart(job: Job<Item>): void {
    this.#held++;
    if (this.isOrdered) this.line.push(job);
  }

  onSettle(job: Job<Item>): void {
    if (!this.isOrdered) this.line.push(job);
    if (job.status === 'rejected' && this.#mode === 'throw') {
      this.#stopTaking();
      // Whatever would be read after this failure never will be.
      this.scheduler.abort(undefined, this.isOrdered ? job.index : 0);
    }
    const onProgress = this.#onProgress;
    if (onProgress) this.#report(onProgress);
    this.notify();
  }

  poll(wake: Wake): Polled<unknown> {
    this.#wake = undefined;
    for (let job; (job = this.line.peek());) {
      if (job.outputs?.size) {
        if (!this.isOrdered) this.line.shift();
        this.unreadOutputs--;
        return this.#present(job, job.outputs.shift());
      }
      if (job.status === 'running') break;
      this.line.shift();
      this.#held--;
      this.scheduler.fill();
      const { status, result, item, index } = job;
      if (status === 'fulfilled') {
        if (!job.outputs) return this.#present(job, result);
      } else if (this.#mode === 'yield') {
        return { status, reason: result, item, index };
      } else if (this.#mode === 'throw') {
        throw result;
      } else {
        this.#errors.push(result);
      }
    }
    if (this.#isTaking || this.#held > 0) {
      this.#wake = wake;
      return WAIT;
    }
    const errors = this.#errors;
    if (errors.length === 0) return endWith(this.#failure);
    if (this.#failure) errors.push(this.#failure.error);
    throw aggregate(errors);
  }

  close(): void {
    this.#source.close();
    queueMicrotask(this.#onSourceReady);
  }

  cancel(failure?: Failure): Exit {
    this.#wake = undefined;
    this.#stopTaking();
    this.scheduler.abort(failure?.error);
    this.line.clear();
    return this.#sourceExit;
  }

  protected notify(): void {
    const wake = this.#wake;
    this.#wake = undefined;
    wake?.();
  }

  #present({ item, index }: Job<Item>, value: unknown): unknown {
    return this.#mode === 'yield' ? { status: 'fulfilled', value, item, index } : value;
  }

  #stopTaking(): void {
    if (!this.#isTaking) return;
    this.#isTaking = false;
    this.#sourceExit = release([() => this.#source.cancel()]);
  }

  // Apart from `onSettle`, which would otherwise allocate for these closures on every call.
  #report(onProgress: (progress: Progress) => unknown): void {
    guard(
      () => onProgress({ ...this.scheduler.progress }),
      (error) => {
        this.#endIntake({ error });
      },
    );
  }

  #endIntake(failure?: Failure): void {
    this.#failure ??= failure;
    this.#stopTaking();
    this.notify();
  }

  readonly #onSourceReady = (): void => {
    this.#isStarved = false;
    this.scheduler.fill();
  };
}
