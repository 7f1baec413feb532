import { WaitList } from './wait-list.js';
import { Attempt, type WorkContext } from '../core/attempt.js';
import { areTimersFake } from '../core/timer.js';
import { Fifo } from '../core/fifo.js';
import { nextTurn } from '../core/host.js';
import { flattening, UNKNOWN, type Epoch, type SourceState } from '../core/source-state.js';
import type { Source } from '../core/scope.js';
import type { Polled, Wake } from '../core/reader.js';
import type { Flow } from '../flow/flow.js';
import { isPromised, openInner } from '../iterators/iterable.js';
import type { AnyIterable, Streamable } from '../types/streamable.js';
import type { ConcurrentOptions, ErrorMode, Output } from './concurrent-options.js';
import { isCurrent, type Job } from './job.js';
import { Results } from './results.js';

/** The iterable that a job is reading. */
interface Reading {
  readonly source: Source;
  readonly state: SourceState;
  /** Set while it waits for room. */
  turn: { readonly resolve: () => void; readonly leaveLine: () => void } | undefined;
}

/** Results of jobs that each read an iterable. A job runs for as long as its iterable does. */
class FlatResults<Item> extends Results<Item> {
  readonly #inners = new Map<Job<Item>, Reading>();
  // Those that wait for room. Finding the first of a `Map` costs as much as all that have left it.
  readonly #waiting = new WaitList<void, Reading>();
  // Reads of iterables that have yet to answer. Each has room set aside for it.
  #pendingReads = 0;
  #turn: Promise<undefined> | undefined;

  override async run(job: Job<Item>, attempt: Attempt): Promise<void> {
    const outputs = (job.outputs ??= new Fifo());
    let result: unknown;
    const awaited = await this.#timed(job, attempt, () => {
      result = super.run(job, attempt);
      return isPromised(result) ? result : undefined;
    });
    const { driver, source } = openInner(this.scope, isPromised(result) ? awaited : result);
    const epoch = (): Epoch => super.oldestOf(job);
    const state = flattening(
      { ...UNKNOWN, lastEpoch: epoch, nextEpoch: epoch },
      () => driver.state,
    );
    const inner: Reading = { source, state, turn: undefined };
    const store = (value: unknown): void => {
      outputs.push({ value, epoch: state.lastEpoch() });
      this.unreadOutputs++;
      if (!this.settings.isOrdered) this.line.push(job);
    };
    if (isCurrent(job, attempt)) this.#inners.set(job, inner);
    try {
      while (isCurrent(job, attempt)) {
        await this.#waitForRoom(inner);
        try {
          // Stored the moment that it comes, so that a share never misses an output on its way.
          const hasMore = await this.#timed(
            job,
            attempt,
            () =>
              new Promise((resolve, reject) => {
                driver.ask(({ done, value }) => {
                  if (!done && isCurrent(job, attempt)) store(value);
                  resolve(!done);
                }, reject);
              }),
          );
          if (!hasMore) return;
        } finally {
          this.#pendingReads--;
          this.#admit();
        }
        this.notify();
      }
    } finally {
      // An iterator that was cut short may still be at work.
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
    inner?.turn?.leaveLine();
    if (inner) this.scope.dropInner(inner.source);
  }

  override poll(wake: Wake): Polled<unknown> {
    const item = super.poll(wake);
    this.#admit();
    return item;
  }

  protected override oldestOf(job: Job<Item>): Epoch {
    return (
      job.outputs?.peek()?.epoch ?? this.#inners.get(job)?.state.nextEpoch() ?? super.oldestOf(job)
    );
  }

  /**
   * Runs the attempt's clock for `step`. Until the event loop turns, a wait is only for microtasks, the
   * reader's among them, and so is not the attempt's time. Fake timers stand still meanwhile anyway.
   */
  #timed(job: Job<Item>, attempt: Attempt, step: () => unknown): unknown {
    const { timer } = job;
    if (!timer || !isCurrent(job, attempt)) return step();
    timer.hold(false);
    let isWaiting = true;
    const outcome = Promise.resolve(step()).finally(() => {
      isWaiting = false;
      timer.hold(true);
    });
    if (areTimersFake()) return outcome;
    timer.hold(true);
    this.#turn ??= nextTurn().then(() => (this.#turn = undefined));
    void this.#turn.then(() => {
      if (isWaiting) timer.hold(false);
    });
    return outcome;
  }

  #waitForRoom(inner: Reading): Promise<void> {
    return new Promise((resolve, reject) => {
      inner.turn = { resolve, leaveLine: this.#waiting.add({ offer: inner, resolve, reject }) };
      this.#admit();
    });
  }

  #admit(): void {
    // The job that the reader waits for must go on, even if later ones have taken all the room.
    const first = this.line.peek();
    if (first?.outputs?.size === 0) this.#letRead(this.#inners.get(first));
    while (
      this.#waiting.peek() &&
      this.unreadOutputs + this.#pendingReads < this.settings.maxUnread
    ) {
      this.#letRead(this.#waiting.peek()?.offer);
    }
  }

  #letRead(inner: Reading | undefined): void {
    if (!inner?.turn) return;
    inner.turn.leaveLine();
    inner.turn.resolve();
    inner.turn = undefined;
    this.#pendingReads++;
  }
}

/**
 * `mapConcurrent` for a callback that returns an iterable or is an async generator. `maxUnread`
 * bounds the unread output too. A retry reads the iterable anew, from its start.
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
