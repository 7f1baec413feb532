import type { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import type { Owner } from '../core/owner.js';
import { END, isItem, WAIT, type Failure, type Reader } from '../core/reader.js';
import { RovingTask } from '../core/schedule.js';
import { pollForLull } from '../core/turns.js';

/** What an operator does with the items that are read ahead for it. */
export interface Receiver<Item> {
  /** If it throws, that is the source's failure. */
  onItem(item: Item): void;
  /** The source has nothing more for now. */
  onLull?(): void;
  onEnd(failure: Failure | undefined): void;
  /** Absent if there always is. Reading goes on at the next `catchUp` or `wake`. */
  hasRoom?(): boolean;
}

/** Reads a source while the loop's body is busy, in the context of the loop's latest read. */
export class ReadAhead<Item> {
  readonly #source: Driver<Item>;
  readonly #receiver: Receiver<Item>;
  readonly #task = new RovingTask(() => {
    this.#read();
  });
  #phase: 'idle' | 'reading' | 'over' = 'idle';

  constructor(source: Driver<Item>, owner: Owner, receiver: Receiver<Item>) {
    this.#source = source;
    this.#receiver = receiver;
    owner.giveTurns();
    owner.onRelease(() => (this.#phase = 'over'));
  }

  /** Reads on in a microtask. */
  wake(): void {
    this.#task.wake();
  }

  /** Reads what there is now. It is for the operator's `poll`. */
  catchUp(): void {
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
      const item = pollForLull(this.#source, wake, this.#onLull);
      if (item === END) this.#end(undefined);
      if (!isItem(item)) return;
      receiver.onItem(item);
    }
  }

  readonly #onLull = (): void => {
    if (this.#isReading) this.#receiver.onLull?.();
  };

  #end(failure: Failure | undefined): void {
    if (this.#phase === 'over') return;
    this.#phase = 'over';
    this.#receiver.onEnd(failure);
  }
}

/**
 * For an operator that times the source, and not the reader: `output`, with the source read ahead
 * into `receiver`. A live source is read from now on, and any other from the first read.
 */
export function readingAhead<Item, Output>(
  source: Driver<Item>,
  owner: Owner,
  receiver: Receiver<Item>,
  output: Reader<Output>,
): Reader<Output> {
  const ahead = new ReadAhead(source, owner, receiver);
  if (source.traits.isLive) ahead.wake();
  return {
    poll(wake) {
      // Asked first, so that it knows of a waiting reader when the items come.
      const item = output.poll(noop);
      ahead.catchUp();
      return item === WAIT ? output.poll(wake) : item;
    },
  };
}
