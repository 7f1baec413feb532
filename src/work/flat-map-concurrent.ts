import { Attempt, type WorkContext } from '../core/attempt.js';
import { Fifo } from '../core/fifo.js';
import { nextTurn } from '../core/host.js';
import type { Polled, Wake } from '../core/reader.js';
import type { Source } from '../core/scope.js';
import { flattening, UNKNOWN, type Epoch, type SourceState } from '../core/source-state.js';
import { areTimersFake } from '../core/timer.js';
import type { Flow } from '../flow/flow.js';
import { isPromised, openInner } from '../iterators/iterable.js';
import type { AnyIterable, Streamable } from '../types/streamable.js';
import type { ConcurrentOptions, ErrorMode, Output } from './concurrent-options.js';
import { isCurrent, type Job } from './job.js';
import { Results } from './results.js';
import { WaitList } from './wait-list.js';

/** The iterable that a job is reading. */
interface InnerSource {
  readonly source: Source;
  readonly state: SourceState;
  /** This is set while the job waits for room in the buffer. */
  waiter: { readonly resolve: () => void; readonly remove: () => void } | undefined;
}

/** The reader of `flatMapConcurrent`. Each job reads an iterable, and runs until the iterable ends. */
class FlatResults<Item> extends Results<Item> {
  readonly #inners = new Map<Job<Item>, InnerSource>();
  // These jobs wait for room. A `Set` would be slow to find its first entry after many deletions.
  readonly #waiting = new WaitList<void, InnerSource>();
  // Each pending read of an iterable has room reserved for its value.
  #pendingReads = 0;
  #nextTurn: Promise<undefined> | undefined;

  override async run(job: Job<Item>, attempt: Attempt): Promise<void> {
    const outputs = (job.outputs ??= new Fifo());
    let result: unknown;
    const awaited = await this.#countTimeOf(job, attempt, () => {
      result = super.run(job, attempt);
      return isPromised(result) ? result : undefined;
    });
    const { driver, source } = openInner(this.scope, isPromised(result) ? awaited : result);
    const epoch = (): Epoch => super.nextEpochOf(job);
    const state = flattening(
      { ...UNKNOWN, lastEpoch: epoch, nextEpoch: epoch },
      () => driver.state,
    );
    const inner: InnerSource = { source, state, waiter: undefined };
    const store = (value: unknown): void => {
      outputs.push({ value, epoch: state.lastEpoch() });
      this.unreadOutputs++;
      if (!this.settings.isOrdered) this.readOrder.push(job);
    };
    // A value is stored synchronously, so that `nextEpochOf` accounts for it at all times.
    const readNext = (): Promise<boolean> =>
      new Promise((resolve, reject) => {
        driver.startRead(({ done, value }) => {
          if (!done && isCurrent(job, attempt)) store(value);
          resolve(!done);
        }, reject);
      });
    if (isCurrent(job, attempt)) this.#inners.set(job, inner);
    try {
      while (isCurrent(job, attempt)) {
        await this.#waitForRoom(inner);
        try {
          if (!(await this.#countTimeOf(job, attempt, readNext))) return;
        } finally {
          this.#pendingReads--;
          this.#allowReads();
        }
        this.notify();
      }
    } finally {
      // An iterator that was closed early may still be working.
      if (driver.isTruncated) Attempt.abort(attempt);
      this.scope.dropInner(source);
    }
  }

  override onSettle(job: Job<Item>): void {
    this.#inners.delete(job);
    super.onSettle(job);
  }

  onAbort(job: Job<Item>): void {
    const inner = this.#inners.get(job);
    this.#inners.delete(job);
    inner?.waiter?.remove();
    if (inner) this.scope.dropInner(inner.source);
  }

  override poll(wake: Wake): Polled<unknown> {
    const item = super.poll(wake);
    this.#allowReads();
    return item;
  }

  protected override nextEpochOf(job: Job<Item>): Epoch {
    return (
      job.outputs?.peek()?.epoch ??
      this.#inners.get(job)?.state.nextEpoch() ??
      super.nextEpochOf(job)
    );
  }

  /**
   * Counts the time of `step` towards the attempt's timeout. The wait until the event loop's next turn
   * is left out, because the reader's microtasks run in it. A fake clock does not move in that wait.
   */
  #countTimeOf(job: Job<Item>, attempt: Attempt, step: () => unknown): unknown {
    const { timer } = job;
    if (!timer || !isCurrent(job, attempt)) return step();
    timer.setPaused(false);
    let isWaiting = true;
    const outcome = Promise.resolve(step()).finally(() => {
      isWaiting = false;
      timer.setPaused(true);
    });
    if (areTimersFake()) return outcome;
    timer.setPaused(true);
    this.#nextTurn ??= nextTurn().then(() => (this.#nextTurn = undefined));
    void this.#nextTurn.then(() => {
      if (isWaiting) timer.setPaused(false);
    });
    return outcome;
  }

  #waitForRoom(inner: InnerSource): Promise<void> {
    return new Promise((resolve, reject) => {
      inner.waiter = { resolve, remove: this.#waiting.add({ data: inner, resolve, reject }) };
      this.#allowReads();
    });
  }

  #allowReads(): void {
    // The job that the reader waits for must continue, even if later jobs have taken all the room.
    const first = this.readOrder.peek();
    if (first?.outputs?.size === 0) this.#allowRead(this.#inners.get(first));
    while (
      this.#waiting.peek() &&
      this.unreadOutputs + this.#pendingReads < this.settings.maxUnread
    ) {
      this.#allowRead(this.#waiting.peek()?.data);
    }
  }

  #allowRead(inner: InnerSource | undefined): void {
    if (!inner?.waiter) return;
    inner.waiter.remove();
    inner.waiter.resolve();
    inner.waiter = undefined;
    this.#pendingReads++;
  }
}

/**
 * Works like `mapConcurrent`, but `callback` returns an iterable or is an async generator.
 * `maxUnread` also limits the number of buffered values. A retry reads the iterable from its start,
 * so its first values are yielded again.
 *
 * @returns A flow of the values of all the iterables. With `errors: 'yield'`, it yields `Settled`
 * objects.
 * @throws The error of an item whose last attempt fails, if `errors` is `'throw'`. That is a
 * `TimeoutError` if the attempt exceeded `timeout`.
 * @throws `AggregateError` at the end, if `errors` is `'aggregate'` and any item has failed.
 * @throws `signal.reason` if the `signal` aborts.
 *
 * @example
 * ```ts
 * import { readdir } from 'node:fs/promises';
 * import { flatMapConcurrent } from 'emitloop';
 *
 * const names = flatMapConcurrent(['src', 'test'], (folder) => readdir(folder), { concurrency: 2 });
 * for await (const name of names) console.log(name);
 * ```
 */
export function flatMapConcurrent<Item, Inner, Errors extends ErrorMode = 'throw'>(
  source: Streamable<Item>,
  callback: (
    item: Item,
    context: WorkContext,
  ) => AnyIterable<Inner> | PromiseLike<AnyIterable<Inner>>,
  options: ConcurrentOptions<NoInfer<Item>, Errors>,
): Flow<Output<Item, Inner, NoInfer<Errors>>> {
  return new FlatResults(source, callback, options).start() as Flow<never>;
}
