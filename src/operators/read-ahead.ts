import type { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { buffering } from '../core/source-state.js';
import type { Scope } from '../core/scope.js';
import { END, isItem, WAIT, type Failure, type Reader } from '../core/reader.js';
import { MovableTask } from '../core/task.js';
import { pollOrIdle } from '../core/time-slice.js';
import type { LatestSlot } from './latest-slot.js';

/** What an operator does with the items that are read ahead for it. */
export interface Receiver<Item> {
  /** If it throws, that is the source's failure. */
  onItem(item: Item): void;
  /** The source has nothing more for now. */
  onIdle?(): void;
  onEnd(failure: Failure | undefined): void;
  /** Whether it has taken an item that is yet to lead to output. */
  isGathering?(): boolean;
  /** Absent if there always is. Reading goes on at the next `catchUp` or `wake`. */
  hasRoom?(): boolean;
}

/**
 * Reads a source while the loop's body is busy, in the context of the loop's latest read. Before the
 * first read, it takes only what a live source gives anyway.
 */
export class ReadAhead<Item> {
  readonly #source: Driver<Item>;
  readonly #receiver: Receiver<Item>;
  readonly #task = new MovableTask(() => {
    this.#read();
  });
  #phase: 'idle' | 'reading' | 'over' = 'idle';
  #isAsked = false;

  constructor(source: Driver<Item>, scope: Scope, receiver: Receiver<Item>) {
    this.#source = source;
    this.#receiver = receiver;
    scope.useTimeSlice();
    scope.onRelease(() => (this.#phase = 'over'));
  }

  /** Reads on in a microtask. */
  wake(): void {
    this.#task.wake();
  }

  /** Reads what there is now. It is for the operator's `poll`. */
  catchUp(): void {
    this.#isAsked = true;
    this.#task.moveHere();
    this.#read();
  }

  #read(): void {
    if (this.#phase !== 'idle') return;
    this.#phase = 'reading';
    try {
      this.#readRun();
    } catch (error) {
      this.#end({ error });
    }
    if (this.#isReading) this.#phase = 'idle';
  }

  /** False once a callback has ended the flow. */
  get #isReading(): boolean {
    return this.#phase === 'reading';
  }

  #readRun(): void {
    const receiver = this.#receiver;
    const { wake } = this.#task;
    while (this.#isReading && receiver.hasRoom?.() !== false) {
      if (!this.#isAsked && !this.#source.state.isLive()) return;
      const item = pollOrIdle(this.#source, wake, this.#onIdle);
      if (item === END) this.#end(undefined);
      if (!isItem(item)) return;
      receiver.onItem(item);
    }
  }

  readonly #onIdle = (): void => {
    if (this.#isReading) this.#receiver.onIdle?.();
  };

  #end(failure: Failure | undefined): void {
    if (this.#phase === 'over') return;
    this.#phase = 'over';
    this.#receiver.onEnd(failure);
  }
}

/**
 * For an operator that times the source, and not the reader: `output`, with the source read ahead
 * into `receiver`.
 */
export function readingAhead<Item, Output>(
  source: Driver<Item>,
  scope: Scope,
  receiver: Receiver<Item>,
  output: LatestSlot<Output>,
): Reader<Output> {
  const ahead = new ReadAhead(source, scope, receiver);
  ahead.wake();
  return {
    state: buffering(source.state, () => {
      if (output.isReady) return 'ready';
      return receiver.isGathering?.() ? 'gathering' : undefined;
    }),
    poll(wake) {
      // Asked first, so that it knows of a waiting reader when the items come.
      const item = output.poll(noop);
      ahead.catchUp();
      return item === WAIT ? output.poll(wake) : item;
    },
  };
}
