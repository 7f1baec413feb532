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
   * The maximum number of buffered items, or `Infinity`. With `0`, each write waits for a read.
   * @default 1024
   */
  capacity?: number | undefined;
  /**
   * With `'fifo'`, the oldest item is read first. With `'lifo'`, the newest item is read first.
   * @default 'fifo'
   */
  order?: 'fifo' | 'lifo' | undefined;
}

/**
 * A bounded queue between async writers and readers. If several loops read a channel, each item
 * goes to one of them. Exiting a loop early does not close the channel.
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
  /** This promise resolves at `close()` and rejects at `fail()`, even if items are still buffered. */
  readonly closed: Promise<void>;

  readonly #capacity: number;
  readonly #isLifo: boolean;
  // This stack is read before `#items`.
  readonly #front: T[] = [];
  readonly #items = new Fifo<T>();
  // Readers wait only while nothing can be read, and writers only while there is no room.
  readonly #readers = new WaitList<T>();
  readonly #writers = new WaitList<void, T>();
  readonly #ended = new Gate();
  #isClosed = false;
  #failure: Failure | undefined;

  /** Creates an empty channel. */
  constructor(options: ChannelOptions = {}) {
    checkOptions(options, { capacity: aCount, order: oneOf('fifo', 'lifo') });
    this.#capacity = options.capacity ?? 1024;
    this.#isLifo = options.order === 'lifo';
    (this.closed = this.#ended.wait()).catch(noop);
  }

  /** @internal This tag stops Vue from making a proxy of the object, which has no private fields. */
  get [Symbol.toStringTag](): string {
    return 'Channel';
  }

  /** The number of buffered items. */
  get size(): number {
    return this.#front.length + this.#items.size;
  }

  /**
   * Adds `value` to the channel, and waits for room if the channel is full.
   *
   * @returns A promise that resolves once the channel has accepted the value.
   * @throws `ClosedError` if the channel ends first.
   * @throws `TimeoutError` if the `timeout` passes first.
   * @throws `signal.reason` if the `signal` aborts first.
   */
  write(value: T, options?: WaitOptions): Promise<void> {
    checkWait(options);
    const abort = abortOf(options?.signal);
    if (abort) return Promise.reject(abort.error);
    if (this.#isClosed) return Promise.reject(this.#closedError());
    return this.tryWrite(value) ? Promise.resolve() : this.#writers.wait(options, value);
  }

  /**
   * Takes one item from the channel, and waits for one if the channel is empty.
   *
   * @returns A promise of the item.
   * @throws `ClosedError` if the channel has ended and is empty. After `fail(error)`, its `cause`
   * is that error.
   * @throws `TimeoutError` if the `timeout` passes first.
   * @throws `signal.reason` if the `signal` aborts first.
   */
  read(options?: WaitOptions): Promise<T> {
    checkWait(options);
    const abort = abortOf(options?.signal);
    if (abort) return Promise.reject(abort.error);
    const item = this.#take();
    if (item !== WAIT) return Promise.resolve(item);
    return this.#isClosed ? Promise.reject(this.#closedError()) : this.#readers.wait(options);
  }

  /**
   * Adds `value` to the channel without waiting.
   *
   * @returns `true` if the value was accepted, or `false` if the channel is full or has ended.
   */
  tryWrite(value: T): boolean {
    if (this.#isClosed) return false;
    if (this.#handOver(value)) return true;
    const hasRoom = this.size < this.#capacity;
    if (hasRoom) this.#store(value);
    return hasRoom;
  }

  /**
   * Takes one item from the channel without waiting.
   *
   * @returns The item, or `undefined` if there is none.
   */
  tryRead(): T | undefined {
    const item = this.#take();
    return item === WAIT ? undefined : item;
  }

  /** Puts an item back at the front, even if the channel is full or has ended. */
  unread(value: T): void {
    if (!this.#handOver(value)) this.#front.push(value);
  }

  /**
   * Ends the channel. The buffered items can still be read. Waiting and later writes reject with a
   * `ClosedError`.
   */
  close(): void {
    this.#end();
  }

  /**
   * Ends the channel as `close()` does. A loop receives the buffered items, and then throws
   * `error`.
   */
  fail(error: unknown): void {
    this.#end({ error });
  }

  /**
   * Returns a flow that takes items from the channel. `for await` and `from(channel)` call this
   * method.
   */
  [asyncIterator](): Flow<T> {
    const scope = new Scope();
    // An item that a writer has passed to this loop is kept here until the loop polls.
    let received: T | typeof WAIT = WAIT;
    const setHasItem = scope.refs.newRef();
    let removeReader: (() => void) | undefined;
    let turn: Promise<void> | undefined;
    let isStopped = false;
    let wake: Wake = noop;

    const receive = (item: typeof received): void => {
      removeReader?.();
      removeReader = undefined;
      if (item !== WAIT) received = item;
      setHasItem(received !== WAIT);
      wake();
      // A `merge` may not poll again for a long time. Other readers then get the item after one turn.
      if (received !== WAIT) turn ??= nextTurn().then(putBack);
    };
    const putBack = (): void => {
      const item = received;
      received = WAIT;
      turn = undefined;
      setHasItem(false);
      if (item !== WAIT) this.unread(item);
    };
    const reject = (): void => {
      receive(WAIT);
    };
    const loop: Reader<T> = {
      runsNoCallbacks: true,
      unread: receive,
      poll: (onReady) => {
        if (scope.timeSlice?.shouldYield(onReady)) return YIELD;
        const item = received === WAIT && !isStopped ? this.#take() : received;
        received = WAIT;
        setHasItem(false);
        if (item !== WAIT) return item;
        if (isStopped) return END;
        if (this.#isClosed) return endWith(this.#failure);
        wake = onReady;
        removeReader ??= this.#readers.add({ resolve: receive, reject });
        return WAIT;
      },
    };
    scope.onStopWaiting = () => {
      wake = noop;
      reject();
      putBack();
    };
    const stop = (): void => {
      isStopped = true;
      reject();
    };
    scope.own({
      close: ({ onTruncate }): undefined => {
        if (!this.#isClosed || this.size > 0 || this.#failure) onTruncate?.();
        stop();
      },
      cancel: (): undefined => {
        stop();
        putBack();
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
  #acceptWrite(): void {
    const writer = this.#writers.shift();
    if (writer) this.#store(writer.data as T);
    writer?.resolve();
  }

  #take(): T | typeof WAIT {
    // With a capacity of 0, a write is accepted only by the read that takes its value.
    if (this.size === 0) this.#acceptWrite();
    if (this.size === 0) return WAIT;
    const item = this.#front.length ? (this.#front.pop() as T) : this.#items.shift();
    if (this.size < this.#capacity) this.#acceptWrite();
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
