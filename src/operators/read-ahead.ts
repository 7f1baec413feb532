import type { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { buffering, keepingNewest } from '../core/source-state.js';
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
  type Wake,
} from '../core/reader.js';
import { Task } from '../core/task.js';
import type { LatestSlot } from './latest-slot.js';

/** The operator that receives the items which are read ahead. */
export interface Receiver<Item> {
  /** An error that this throws is treated as a failure of the source. */
  onItem(item: Item): void;
  /** The source has nothing more for now. */
  onIdle?(): void;
  onEnd(failure: Failure | undefined): void;
  /** Whether the operator holds an item that has not produced its output yet. */
  isGathering?(): boolean;
  /** Whether the operator wants more items. Reading resumes at the next `catchUp` or `wake`. */
  hasRoom?(): boolean;
}

/**
 * Reads a source while the loop's body is busy, in the async context of the loop's latest read.
 * Before the first read it reads only a live source, whose items arrive anyway.
 */
export class ReadAhead<Item> {
  readonly #source: Driver<Item>;
  readonly #receiver: Receiver<Item>;
  #task = this.#newTask();
  #phase: 'idle' | 'reading' | 'over' = 'idle';
  #isAsked = false;

  constructor(source: Driver<Item>, scope: Scope, receiver: Receiver<Item>) {
    this.#source = source;
    this.#receiver = receiver;
    scope.useTimeSlice();
    scope.onRelease(() => (this.#phase = 'over'));
  }

  /** Resumes reading in a microtask. */
  readonly wake: Wake = () => {
    this.#task.wake();
  };

  /** The operator's `poll` calls this. It reads what is available, and returns why it stopped. */
  catchUp(): Pending {
    this.#isAsked = true;
    this.#task = this.#newTask();
    return this.#read();
  }

  /** Creates a task in the current async context. It replaces the earlier one, even if that was woken. */
  #newTask(): Task {
    const task = new Task(() => task === this.#task && this.#read());
    return task;
  }

  #read(): Pending {
    if (this.#phase !== 'idle') return WAIT;
    this.#phase = 'reading';
    let last: Polled<Item> = WAIT;
    try {
      while (this.#isReading() && this.#wantsMore()) {
        last = this.#source.poll(this.wake);
        if (!isItem(last)) {
          if (last === END) this.#end(undefined);
          else if (last === WAIT && this.#isReading()) this.#receiver.onIdle?.();
          break;
        }
        this.#receiver.onItem(last);
      }
    } catch (error) {
      this.#end({ error });
    }
    if (this.#isReading()) this.#phase = 'idle';
    return last === YIELD ? YIELD : WAIT;
  }

  /** This becomes false if a callback ends the flow. */
  #isReading(): boolean {
    return this.#phase === 'reading';
  }

  #wantsMore(): boolean {
    return this.#receiver.hasRoom?.() !== false && (this.#isAsked || this.#source.state.isLive());
  }

  #end(failure: Failure | undefined): void {
    if (this.#phase === 'over') return;
    this.#phase = 'over';
    this.#receiver.onEnd(failure);
  }
}

/**
 * Builds an operator that keeps only the newest item. The source is read ahead into `receiver`,
 * which puts its results in `output`.
 */
export function keepNewest<Item, Output>(
  source: Driver<Item>,
  scope: Scope,
  receiver: Receiver<Item>,
  output: LatestSlot<Output>,
): Reader<Output> {
  const ahead = new ReadAhead(source, scope, receiver);
  ahead.wake();
  scope.onStopWaiting = output.stopWaiting;
  return {
    state: keepingNewest(
      buffering(source.state, () => {
        if (output.hasOutput) return 'ready';
        return receiver.isGathering?.() ? 'gathering' : undefined;
      }),
    ),
    poll(wake) {
      // The slot is polled first, so that it knows that a reader is waiting when the items come.
      let item = output.poll(noop);
      const pending = ahead.catchUp();
      if (item === WAIT) item = output.poll(wake);
      return item === WAIT ? pending : item;
    },
  };
}
