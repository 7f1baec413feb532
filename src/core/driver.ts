import { watchAbort } from './abort.js';
import { Fifo } from './fifo.js';
import {
  END,
  endWith,
  isItem,
  WAIT,
  type Exit,
  type Failure,
  type Polled,
  type Reader,
  type Wake,
} from './reader.js';

type Result<Item> = IteratorResult<Item, undefined>;

interface Read<Item> {
  resolve(result: Result<Item>): void;
  reject(error: unknown): void;
}

/**
 * Turns a reader into promised reads, and owns the one teardown path: whatever ends a flow, `#stop`
 * cancels its reader, once. After that the driver answers with the failure, once, and then `END`.
 *
 * It is itself a reader, which is how operators build on a flow.
 */
export class Driver<Item> implements Reader<Item> {
  readonly signal: AbortSignal | undefined;
  readonly live: boolean | undefined;
  /** Stops listening to the signal. From then on, an abort is noticed at the next poll. */
  unwatch: (() => void) | undefined;

  // Unset once the flow is over.
  #reader: Reader<Item> | undefined;
  #failure: Failure | undefined;
  // Set while an asynchronous teardown runs. It never rejects.
  #exit: Exit;
  #hasLeft = false;
  // The oldest waiting read stands apart, so that the usual single read needs no list.
  #read: Read<Item> | undefined;
  #laterReads: Fifo<Read<Item>> | undefined;
  // The operators built on this flow that were told to wait.
  #followers: Set<Wake> | undefined;
  readonly #isStage: boolean;

  /** A stage is an operator's driver. The driver below it has already left the source's `emit`. */
  constructor(reader: Reader<Item>, signal?: AbortSignal, live?: boolean, isStage = false) {
    this.#reader = reader;
    this.signal = signal;
    this.live = live;
    this.#isStage = isStage;
    if (signal && !this.#checkAbort()) {
      this.unwatch = watchAbort(signal, () => {
        this.#checkAbort();
        this.#wake();
      });
    }
  }

  get isOver(): boolean {
    return !this.#reader;
  }

  get isWaiting(): boolean {
    return this.#read !== undefined;
  }

  next(): Promise<Result<Item>> {
    if (!this.#read) {
      try {
        const item = this.#pull();
        // Given a literal, V8 knows that it is no thenable.
        if (isItem(item)) return Promise.resolve({ value: item, done: false });
        if (item === END) return Promise.resolve({ value: undefined, done: true });
      } catch (error) {
        return Promise.reject(error);
      }
    }
    return new Promise(this.#enqueue);
  }

  poll(wake: Wake): Polled<Item> {
    const reader = this.#reader;
    let item: Polled<Item> = WAIT;
    // `#pull`, written out: with a call site of its own V8 inlines it, which saves `match` a tenth.
    if (reader && !this.#read && !this.signal?.aborted) {
      try {
        item = reader.poll(this.#wake);
        if (isItem(item) && !this.isOver) return item;
      } catch (error) {
        this.#stop({ error });
      }
    }
    return this.#follow(wake, item);
  }

  /** Answers the oldest waiting read, which saves a queue from storing the item and being polled. */
  handOver(item: Item): void {
    (this.#read as Read<Item>).resolve({ value: item, done: false });
    this.#nextRead();
  }

  close(): void {
    this.#reader?.close();
  }

  /** Waiting reads end at once. A failure of the teardown goes to the caller instead of to them. */
  cancel(): Exit {
    if (!this.#hasLeft) {
      this.#hasLeft = true;
      this.#failure = undefined;
      this.#stop();
      this.#wake();
    }
    return this.#exit?.then(() => {
      this.#finish();
    });
  }

  #pull(): Polled<Item> {
    const reader = this.#reader;
    if (reader && !this.signal?.aborted) {
      try {
        const item = reader.poll(this.#wake);
        // A callback that ran inside the poll may have ended the flow.
        if ((isItem(item) || item === WAIT) && !this.isOver) return item;
      } catch (error) {
        this.#stop({ error });
      }
    }
    return this.#ending();
  }

  /** The rest of `poll`, when there is no item to give. */
  #follow(wake: Wake, item: Polled<Item>): Polled<never> {
    const goesOn = this.#read ?? (item === WAIT && !this.#checkAbort() && !this.isOver);
    if (!goesOn && this.#ending() === END) return END;
    (this.#followers ??= new Set()).add(wake);
    return WAIT;
  }

  /** Ends the flow if it has not ended, and gives what a read then gets. */
  #ending(): Polled<never> {
    this.#checkAbort();
    this.#stop();
    if (this.#hasLeft) return END;
    return this.#exit ? WAIT : this.#finish();
  }

  #nextRead(): void {
    this.#read = this.#laterReads?.size ? this.#laterReads.shift() : undefined;
  }

  #finish(): typeof END {
    const failure = this.#failure;
    this.#failure = undefined;
    return endWith(failure);
  }

  #checkAbort(): boolean | undefined {
    const { signal } = this;
    if (signal?.aborted) this.#stop({ error: signal.reason });
    return signal?.aborted;
  }

  #stop(failure?: Failure): void {
    const reader = this.#reader;
    if (!reader) return;
    this.#reader = undefined;
    this.#failure = failure;
    this.unwatch?.();
    this.#exit = reader
      .cancel(failure)
      // As in `for await`, the error that ended the loop outranks one from its teardown.
      ?.catch((error: unknown) => (this.#failure ??= { error }))
      .then(() => {
        this.#exit = undefined;
        this.#wake();
      });
  }

  readonly #enqueue = (resolve: Read<Item>['resolve'], reject: Read<Item>['reject']): void => {
    if (this.#read) (this.#laterReads ??= new Fifo()).push({ resolve, reject });
    else this.#read = { resolve, reject };
  };

  readonly #wake = (): void => {
    for (let read; (read = this.#read);) {
      try {
        const item = this.#pull();
        if (isItem(item)) read.resolve({ value: item, done: false });
        else if (item === END) read.resolve({ value: undefined, done: true });
        else break;
      } catch (error) {
        read.reject(error);
      }
      // If a callback ended the flow from inside the pull, a nested wake has answered every read.
      if (this.#read === read) this.#nextRead();
    }
    const followers = this.#followers;
    if (!followers) return;
    this.#followers = undefined;
    for (const wake of followers) {
      // Operators run users' callbacks, and those must not run inside the source's `emit`.
      if (this.#isStage && this.#reader) wake();
      else queueMicrotask(wake);
    }
  };
}

/** A driver for `reader` that obeys both the signal of its `source` and one of its own. */
export function driveUnder<Item>(
  reader: Reader<Item>,
  source: Reader<unknown>,
  signal: AbortSignal | undefined,
): Driver<Item> {
  const driver = new Driver(reader, source.signal ?? signal, false, true);
  return signal && source.signal ? new Driver(driver, signal, false, true) : driver;
}
