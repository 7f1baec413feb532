import type { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { buffering } from '../core/source-state.js';
import type { Scope } from '../core/scope.js';
import {
  END,
  isItem,
  WAIT,
  YIELD,
  type Failure,
  type Pending,
  type Polled,
  type Reader,
} from '../core/reader.js';
import { MovableTask } from '../core/task.js';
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

  /** For the operator's `poll`: reads what there is now, and returns why there is no more. */
  catchUp(): Pending {
    this.#isAsked = true;
    this.#task.moveHere();
    return this.#read();
  }

  #read(): Pending {
    if (this.#phase !== 'idle') return WAIT;
    this.#phase = 'reading';
    let last: Polled<Item> = WAIT;
    try {
      while (this.#isReading && this.#wantsMore) {
        last = this.#source.poll(this.#task.wake);
        if (!isItem(last)) {
          if (last === END) this.#end(undefined);
          else if (last === WAIT && (this.#isReading as boolean)) this.#receiver.onIdle?.();
          break;
        }
        this.#receiver.onItem(last);
      }
    } catch (error) {
      this.#end({ error });
    }
    if (this.#isReading) this.#phase = 'idle';
    return last === YIELD ? YIELD : WAIT;
  }

  /** This turns false if a callback ends the flow. */
  get #isReading(): boolean {
    return this.#phase === 'reading';
  }

  get #wantsMore(): boolean {
    return this.#receiver.hasRoom?.() !== false && (this.#isAsked || this.#source.state.isLive());
  }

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
      let item = output.poll(noop);
      const pending = ahead.catchUp();
      if (item === WAIT) item = output.poll(wake);
      return item === WAIT ? pending : item;
    },
  };
}
