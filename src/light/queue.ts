import { abortOf } from '../core/abort.js';
import type { LoopExit, LoopSource } from '../core/brand.js';
import { OverflowError } from '../core/overflow-error.js';
import { Fifo } from '../core/fifo.js';
import type { Exit } from '../core/teardown.js';
import type { ItemBuffer } from '../queue/queue.js';
import { LightSubscription } from './subscription.js';

type Result = IteratorResult<unknown, undefined>;

/** Picks the part of an item that a read returns. */
export type Select = ((item: unknown) => unknown) | undefined;

interface Read {
  readonly select: Select;
  readonly resolve: (result: Result) => void;
  readonly reject: (error: unknown) => void;
}

interface Settings {
  readonly signal?: AbortSignal | undefined;
  readonly maxBuffered?: number | undefined;
}

/**
 * Buffers pushed items, and answers reads. A read waits only while the buffer is empty. Once the
 * queue has ended and its items have been read, one read waits for the cleanups and gets the
 * failure, if there is one. The queue is then finished, as it is at once after `cancel()`.
 */
export class LightQueue<Item> extends LightSubscription<Item> implements LoopSource<Item> {
  readonly buffer: ItemBuffer<Item>;
  onChange: (() => void) | undefined;
  isFinished = false;
  readonly #reads = new Fifo<Read>();
  readonly #maxBuffered: number;

  constructor({ signal, maxBuffered = 1_000_000 }: Settings, buffer: ItemBuffer<Item>) {
    super(signal);
    this.buffer = buffer;
    this.#maxBuffered = maxBuffered;
  }

  push(item: Item): void {
    if (this.hasEnded) return;
    if (this.#reads.size > 0) {
      const { select, resolve } = this.#reads.shift();
      resolve({ value: select ? select(item) : item, done: false });
    } else if (this.buffer.size < this.#maxBuffered) {
      this.buffer.push(item);
      this.onChange?.();
    } else {
      this.fail(new OverflowError(this.#maxBuffered, this.buffer.names));
    }
  }

  next(select: Select): Promise<Result> {
    if (this.buffer.size > 0 && !this.signal?.aborted) {
      const item = this.buffer.shift();
      return Promise.resolve({ value: select ? select(item) : item, done: false });
    }
    return new Promise((resolve, reject) => {
      this.#reads.push({ select, resolve, reject });
      this.#finishReads();
    });
  }

  close(exit?: LoopExit): Exit {
    this.end(undefined, exit);
    return this.teardown.exit;
  }

  /** Waiting reads end at once. A failure of a cleanup goes to the caller, and not to those reads. */
  cancel(exit?: LoopExit): Exit {
    const { teardown } = this;
    this.#finishReads();
    // An abort outranks the failure of a cleanup, and an early exit drops the abort.
    const isDropped = this.isFinished || (this.signal?.aborted && !teardown.exit);
    this.isFinished = true;
    this.buffer.clear();
    this.failure = undefined;
    const running = this.close(exit);
    this.#finishReads();
    const report = (): void => {
      if (teardown.failure && !isDropped) throw teardown.failure.error;
    };
    if (!running) report();
    return running?.then(report);
  }

  protected onEnd(): void {
    if (this.signal?.aborted) this.buffer.clear();
    this.#finishReads();
    this.onChange?.();
  }

  /** Answers the waiting reads, if no more items will come. */
  #finishReads(): void {
    const reads = this.#reads;
    const abort = abortOf(this.signal);
    if (reads.size === 0 || !(abort ?? this.hasEnded)) return;
    // A read has reached the end, so a later abort changes nothing.
    this.signal = undefined;
    if (abort) {
      this.buffer.clear();
      this.end((this.failure = abort));
    }
    const running = !this.isFinished && this.teardown.exit;
    if (running) {
      void running.then(this.#finishReads.bind(this));
      return;
    }
    while (reads.size > 0) {
      const failure = !this.isFinished && (this.failure ?? this.teardown.failure);
      this.isFinished = true;
      this.failure = undefined;
      if (failure) reads.shift().reject(failure.error);
      else reads.shift().resolve({ value: undefined, done: true });
    }
  }
}
