import { Driver } from '../core/driver.js';
import { Fifo } from '../core/fifo.js';
import { innerReader, type AnyIterable } from '../core/iterator-reader.js';
import { readerOf, type Exit, type Failure, type Polled, type Wake } from '../core/reader.js';
import { release } from '../core/release.js';
import type { Flow } from '../flow/flow.js';
import type { Streamable } from '../sources/from.js';
import type { Attempt } from './attempt.js';
import type { ConcurrentOptions, ErrorMode, Output } from './concurrent-options.js';
import type { WorkContext } from './options.js';
import { Results } from './results.js';
import type { Job } from './scheduler.js';

/** Results of jobs that each read an iterable. A job runs for as long as its iterable does. */
class FlatResults<Item> extends Results<Item> {
  readonly #inners = new Map<Job<Item>, { driver: Driver<unknown>; isFlow: boolean }>();
  // The jobs that wait for room, each with the function that lets it read.
  readonly #waiting = new Map<Job<Item>, () => void>();
  // The teardowns of iterables that were given up, while they last.
  readonly #exits = new Set<Exit>();
  // Reads of iterables that have yet to answer. Each has room set aside for it.
  #reading = 0;
  #isClosed = false;

  override async run(job: Job<Item>, attempt: Attempt): Promise<void> {
    const outputs = (job.outputs ??= new Fifo());
    const result = await super.run(job, attempt);
    const driver = new Driver(innerReader(result));
    if (job.attempt !== attempt) return driver.cancel();
    const isFlow = !!readerOf(result);
    this.#inners.set(job, { driver, isFlow });
    if (isFlow && this.#isClosed) driver.close();

    for (;;) {
      // Time spent waiting for the reader is not the attempt's.
      const { clock } = job;
      clock?.hold(true);
      await new Promise<void>((resolve) => {
        this.#waiting.set(job, resolve);
        this.#admit();
      });
      clock?.hold(false);
      try {
        const { done, value } = await driver.next();
        if (done || job.attempt !== attempt) return;
        outputs.push(value);
        this.unreadOutputs++;
        if (!this.isOrdered) this.line.push(job);
      } finally {
        this.#reading--;
        this.#admit();
      }
      this.notify();
      if (job.attempt !== attempt) return;
    }
  }

  override onSettle(job: Job<Item>): void {
    this.#inners.delete(job);
    super.onSettle(job);
  }

  onAbort(job: Job<Item>): void {
    const exit = release([() => this.#inners.get(job)?.driver.cancel()]);
    this.#inners.delete(job);
    this.#waiting.delete(job);
    if (!exit) return;
    this.#exits.add(exit);
    const forget = (): boolean => this.#exits.delete(exit);
    exit.then(forget, forget);
  }

  override poll(wake: Wake): Polled<unknown> {
    const item = super.poll(wake);
    this.#admit();
    return item;
  }

  override close(): void {
    this.#isClosed = true;
    super.close();
    // An inner flow has an intake of its own to close. Any other iterable counts as received.
    for (const { driver, isFlow } of this.#inners.values()) if (isFlow) driver.close();
  }

  override cancel(failure?: Failure): Exit {
    return release([super.cancel(failure), ...this.#exits].map((exit) => () => exit));
  }

  #admit(): void {
    const letRead = (job: Job<Item>): void => {
      this.#waiting.get(job)?.();
      if (this.#waiting.delete(job)) this.#reading++;
    };
    // The job that the reader waits for must go on, even if later ones have taken all the room.
    const first = this.line.peek();
    if (first?.outputs?.size === 0) letRead(first);
    for (const job of this.#waiting.keys()) {
      if (this.unreadOutputs + this.#reading >= this.maxUnread) break;
      letRead(job);
    }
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
  options: ConcurrentOptions<Errors>,
): Flow<Output<Item, Inner, NoInfer<Errors>>> {
  return new FlatResults(source, callback, options).start() as Flow<never>;
}
