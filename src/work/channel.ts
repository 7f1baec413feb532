import { abortOf } from '../core/abort.js';
import { aCount, checkOptions, oneOf } from '../core/check.js';
import { Driver } from '../core/driver.js';
import { ClosedError } from '../core/errors.js';
import { Fifo } from '../core/fifo.js';
import { noop } from '../core/functions.js';
import { asyncIterator, nextTurn } from '../core/host.js';
import { Scope } from '../core/scope.js';
import { END, endWith, WAIT, YIELD, type Failure, type Reader, type Wake } from '../core/reader.js';
import { needsCallerStack } from '../core/stack.js';
import { checkWait, type WaitOptions } from '../core/wait.js';
import { Flow } from '../flow/flow.js';
import { Gate } from './gate.js';
import { WaitList } from './wait-list.js';

/**
 * The options of a `Channel`.
 *
 * @example
 * ```ts
 * import { Channel, type ChannelOptions } from 'emitloop';
 *
 * const newJobs = (options?: ChannelOptions) => new Channel<string>({ capacity: 8, ...options });
 * ```
 */
export interface ChannelOptions {
  /**
   * Items held before a write waits. `0` is a rendezvous, and `Infinity` is allowed.
   * @default 1024
   */
  capacity?: number | undefined;
  /**
   * `'lifo'` reads the newest item first.
   * @default 'fifo'
   */
  order?: 'fifo' | 'lifo' | undefined;
}

/**
 * A bounded queue between tasks. Several loops over it share out the items, and leaving one does
 * not close it.
 *
 * @example
 * ```ts
 * import { Channel } from 'emitloop';
 *
 * const jobs = new Channel<string>({ capacity: 10 });
 * await jobs.write('first');
 * jobs.close();
 * for await (const job of jobs) console.log(job);
 * ```
 */
export class Channel<T> {
  /** Resolves at `close()`, and rejects at `fail()`. Items may still be unread then. */
  readonly closed: Promise<void>;

  readonly #capacity: number;
  readonly #isLifo: boolean;
  // Read before `#items`, from the end.
  readonly #front: T[] = [];
  readonly #items = new Fifo<T>();
  // Readers wait only while nothing can be read, and writers only while there is no room.
  readonly #readers = new WaitList<T>();
  readonly #writers = new WaitList<void, T>();
  readonly #ended = new Gate();
  #isClosed = false;
  #failure: Failure | undefined;

  constructor(options: ChannelOptions = {}) {
    checkOptions(options, { capacity: aCount, order: oneOf('fifo', 'lifo') });
    this.#capacity = options.capacity ?? 1024;
    this.#isLifo = options.order === 'lifo';
    (this.closed = this.#ended.wait()).catch(noop);
  }

  /** @internal Keeps Vue's proxy off, as on `Flow`. */
  get [Symbol.toStringTag](): string {
    return 'Channel';
  }

  /** The number of accepted items that are unread. */
  get size(): number {
    return this.#front.length + this.#items.size;
  }

  /** Resolves once `value` is accepted. Rejects with `ClosedError` if the channel ends first. */
  write(value: T, options?: WaitOptions): Promise<void> {
    checkWait(options);
    const abort = abortOf(options?.signal);
    if (abort) return Promise.reject(abort.error);
    if (this.#isClosed) return Promise.reject(this.#closedError());
    return this.tryWrite(value) ? Promise.resolve() : this.#writers.wait(options, value);
  }

  /** Resolves with the next item. Past the end it rejects with `ClosedError`. */
  read(options?: WaitOptions): Promise<T> {
    checkWait(options);
    const abort = abortOf(options?.signal);
    if (abort) return Promise.reject(abort.error);
    const item = this.#take();
    if (item !== WAIT) return Promise.resolve(item);
    return this.#isClosed ? Promise.reject(this.#closedError()) : this.#readers.wait(options);
  }

  /** Writes without waiting. Gives `false` if the channel is full or has ended. */
  tryWrite(value: T): boolean {
    if (this.#isClosed) return false;
    if (this.#handOver(value)) return true;
    const hasRoom = this.size < this.#capacity;
    if (hasRoom) this.#store(value);
    return hasRoom;
  }

  /** Reads without waiting. Gives `undefined` if there is no item. */
  tryRead(): T | undefined {
    const item = this.#take();
    return item === WAIT ? undefined : item;
  }

  /** Puts an item back at the front, even if the channel is full or has ended. */
  unread(value: T): void {
    if (!this.#handOver(value)) this.#front.push(value);
  }

  /** Ends the channel. Accepted items stay readable; waiting and later writes reject. */
  close(): void {
    this.#end();
  }

  /** Ends the channel as `close` does. Loops throw `error` after the accepted items. */
  fail(error: unknown): void {
    this.#end({ error });
  }

  /** A flow of the items that this loop takes. */
  [asyncIterator](): Flow<T> {
    const scope = new Scope();
    // An item that was handed to this loop, until the loop polls it.
    let held: T | typeof WAIT = WAIT;
    const setHolding = scope.refs.newRef();
    let leaveLine: (() => void) | undefined;
    let turn: Promise<void> | undefined;
    let hasLeft = false;
    let wake: Wake = noop;

    const answer = (item: typeof held): void => {
      leaveLine?.();
      leaveLine = undefined;
      if (item !== WAIT) held = item;
      setHolding(held !== WAIT);
      wake();
      // The read that it was for may have been withdrawn, while other readers are waiting.
      if (held !== WAIT) turn ??= nextTurn().then(giveBack);
    };
    const giveBack = (): void => {
      const item = held;
      held = WAIT;
      turn = undefined;
      setHolding(false);
      if (item !== WAIT) this.unread(item);
    };
    const reject = (): void => {
      answer(WAIT);
    };
    const loop: Reader<T> = {
      runsNoCallbacks: true,
      poll: (onReady) => {
        if (scope.timeSlice?.shouldYield(onReady)) return YIELD;
        const item = held === WAIT && !hasLeft ? this.#take() : held;
        held = WAIT;
        setHolding(false);
        if (item !== WAIT) return item;
        if (hasLeft) return END;
        if (this.#isClosed) return endWith(this.#failure);
        wake = onReady;
        leaveLine ??= this.#readers.add({ resolve: answer, reject });
        return WAIT;
      },
    };
    const leave = (): void => {
      hasLeft = true;
      reject();
    };
    scope.own({
      close: ({ onTruncate }): undefined => {
        if (!this.#isClosed || this.size > 0 || this.#failure) onTruncate?.();
        leave();
      },
      cancel: (): undefined => {
        leave();
        giveBack();
      },
    });
    return Flow.over(new Driver(loop, scope));
  }

  #handOver(value: T): boolean {
    const reader = this.#readers.shift();
    reader?.resolve(value);
    return !!reader;
  }

  #store(value: T): void {
    (this.#isLifo ? this.#front : this.#items).push(value);
  }

  /** Accepts the value of the first waiting write. */
  #admit(): void {
    const writer = this.#writers.shift();
    if (writer) this.#store(writer.offer as T);
    writer?.resolve();
  }

  #take(): T | typeof WAIT {
    // In a rendezvous, a write is accepted only by the read that takes it.
    if (this.size === 0) this.#admit();
    if (this.size === 0) return WAIT;
    const item = this.#front.length ? (this.#front.pop() as T) : this.#items.shift();
    if (this.size < this.#capacity) this.#admit();
    return item;
  }

  #closedError(): ClosedError {
    const failure = this.#failure;
    return new ClosedError(undefined, failure && { cause: failure.error });
  }

  #end(failure?: Failure): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#failure = failure;
    if (failure) this.#ended.fail(failure.error);
    else this.#ended.open();
    for (const list of [this.#writers, this.#readers]) {
      list.flush((waiter) => {
        waiter.reject(needsCallerStack(this.#closedError()));
      });
    }
  }
}
