import type { Driver } from '../core/driver.js';
import { ClosedError } from '../core/errors.js';
import { Fifo } from '../core/fifo.js';
import { guard, markHandled, noop, runningPromiseOf } from '../core/functions.js';
import { OverflowError } from '../core/overflow-error.js';
import {
  endWith,
  WAIT,
  YIELD,
  type DrainStatus,
  type DrainTarget,
  type Failure,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';
import {
  CLOSE,
  type Cancellation,
  type CloseRequest,
  type Scope,
  type Source,
} from '../core/scope.js';
import {
  currentEpoch,
  ON_DEMAND,
  type EndEvent,
  type Epoch,
  type SourceState,
} from '../core/source-state.js';
import { needsCallerStack } from '../core/stack.js';
import { EpochLog } from './epoch-log.js';
import type { EndReason, Overflow, Trace, TraceRecord } from './options.js';

export interface QueueSettings {
  readonly maxBuffered?: number | undefined;
  readonly overflow?: Overflow | undefined;
  readonly trace?: Trace | undefined;
}

/** Holds the unread items of a queue, in order. It may store them in a more compact form. */
export interface ItemBuffer<Item> {
  readonly size: number;
  /** The names of the events that the items come from, for error messages. */
  readonly names?: readonly PropertyKey[];
  push(pushed: unknown): void;
  /** Builds the item from what was pushed. Without this method, the two are the same. */
  unpack?(pushed: unknown): Item;
  /** Takes the oldest item. The buffer must not be empty. */
  shift(): Item;
  clear(): void;
}

/**
 * Buffers pushed items until they are read. A queue is open, then ended, and never reopens. Ending
 * closes its scope, which unsubscribes from the source. The buffered items, and then the failure,
 * can still be polled after that.
 *
 * Options such as timeouts and backpressure work through the `on…` hooks, so a loop without those
 * options pays only one comparison for each.
 */
export class Queue<Item> implements Reader<Item>, Source, SourceState {
  readonly scope: Scope;
  readonly buffer: ItemBuffer<Item>;
  /** Subscribes to the source at the first poll. Only a lazy loop sets this. */
  start: (() => void) | undefined;
  /** This hook runs for every item that arrives, even if the item is then dropped. */
  onArrival: (() => void) | undefined;
  /** This hook runs whenever the number of buffered items changes. */
  onLevel: ((size: number) => void) | undefined;
  /** This hook runs at the start of `close()`, while items can still be pushed. */
  onClosing: (() => void) | undefined;
  /**
   * The driver that reads this queue directly, if any. `push` hands an item to its waiting read.
   */
  driver: Driver<Item> | undefined;
  /**
   * Whether backpressure is on. Reading can then resume the source, which may produce more items at
   * once and without end, so such reads must respect the time slice.
   */
  canPauseSource = false;
  /** Why the queue ended, or `undefined` while it is open. */
  reason: EndReason | undefined;
  /** The event that ended the queue. It is forgotten if the reader exits before it gets that far. */
  endedBy: EndEvent | undefined;

  readonly #epochs = new EpochLog();
  readonly #maxBuffered: number;
  readonly #overflow: Overflow;
  readonly #trace: Trace | undefined;
  #failedAt = ON_DEMAND;
  #isUnbounded = false;
  #failure: Failure | undefined;
  #ready: ReadyPromise | undefined;
  // This is set only while the buffer is empty, so an item that is handed over overtakes no other.
  #wake: Wake | undefined;

  constructor(scope: Scope, settings: QueueSettings, buffer: ItemBuffer<Item> = new Fifo<Item>()) {
    this.scope = scope;
    this.buffer = buffer;
    this.#maxBuffered = settings.maxBuffered ?? 1_000_000;
    this.#overflow = settings.overflow ?? 'error';
    this.#trace = settings.trace;
    scope.own(this);
    scope.refs.count(true);
  }

  get runsNoCallbacks(): boolean {
    return true;
  }

  get hasEnded(): boolean {
    return this.reason !== undefined;
  }

  /** Whether a reader is waiting for the next item. */
  get isAwaited(): boolean {
    return this.#wake !== undefined;
  }

  get ready(): Promise<void> | undefined {
    return this.#ready?.promise;
  }

  /** Keeps `ready` pending until the returned function is called. */
  delayReady(): () => void {
    return (this.#ready ??= new ReadyPromise()).addStep();
  }

  /** Rejects `ready`, because the source will never be subscribed. */
  rejectReady(failure: Failure | undefined): void {
    (this.#ready ??= new ReadyPromise()).reject(failure);
  }

  endEvent(): EndEvent | undefined {
    return this.endedBy;
  }

  isLive(): boolean {
    return !this.canPauseSource && !this.start;
  }

  isExhausted(): boolean {
    return this.hasEnded && this.buffer.size === 0 && !this.#failure;
  }

  lastEpoch(): Epoch {
    const { size } = this.buffer;
    return this.#epochs.epochAt(size + 1, size);
  }

  nextEpoch(): Epoch {
    const { size } = this.buffer;
    return size > 0 ? this.#epochs.epochAt(size, size) : this.#failedAt;
  }

  /** Adds an item. Pass `epoch` if the item first arrived in another queue. */
  push(item: unknown, epoch = currentEpoch()): void {
    if (this.reason !== undefined) return;
    this.onArrival?.();
    if (this.#wake && this.driver?.isWaiting) {
      this.driver.handOver(this.buffer.unpack?.(item) ?? (item as Item));
    } else if (this.buffer.size < this.#maxBuffered || this.#isUnbounded) {
      this.#store(item, epoch);
      if (this.#wake) this.#notify();
      this.onLevel?.(this.buffer.size);
    } else {
      this.#overflowWith(item, epoch);
    }
  }

  poll(wake: Wake): Polled<Item> {
    if (this.canPauseSource && this.scope.timeSlice?.shouldYield(wake)) {
      this.#wake = undefined;
      return YIELD;
    }
    const { buffer } = this;
    if (buffer.size === 0) return this.#pollEmpty(wake);
    const item = buffer.shift();
    this.onLevel?.(buffer.size);
    return item;
  }

  takePayload(): unknown {
    const { buffer } = this;
    if (buffer.size === 0 || !buffer.names) return WAIT;
    if (this.canPauseSource && this.scope.timeSlice) return WAIT;
    // The item does not leave this method, so V8 need not allocate it.
    const payload = (buffer.shift() as { args: unknown[] }).args[0];
    this.onLevel?.(buffer.size);
    return payload;
  }

  drain(target: DrainTarget<Item>, run: DrainStatus): void {
    if (this.canPauseSource && this.scope.timeSlice) return;
    const { buffer } = this;
    while (buffer.size > 0 && run.canContinue) {
      const item = buffer.shift();
      this.onLevel?.(buffer.size);
      if (run.hasStopped || !target.take(item)) return;
    }
  }

  /** Ends the queue and unsubscribes from the source. Only the first call has an effect. */
  end(reason: EndReason, failure?: Failure): void {
    if (this.hasEnded) return;
    this.reason = reason;
    this.#failure = failure;
    if (failure) this.#failedAt = currentEpoch();
    this.start = this.onLevel = undefined;
    // A `subscribe` setup that has closed its own flow may still succeed, and resolve `ready`.
    if (reason !== 'done') this.#ready?.reject(failure);
    this.scope.refs.count(false);
    this.scope.close();
    if (this.#trace) this.#traceEnd(this.#trace, reason);
    this.#notify();
  }

  fail(error: unknown): void {
    this.end('error', { error });
  }

  close({ onTruncate }: CloseRequest = CLOSE): undefined {
    if (this.hasEnded) return;
    if (this.canPauseSource) onTruncate?.();
    this.onClosing?.();
    this.end('close');
  }

  cancel({ abort }: Cancellation): undefined {
    this.#wake = undefined;
    this.end(abort ? 'abort' : 'return', abort);
    if (this.buffer.size > 0) this.endedBy = undefined;
    this.buffer.clear();
  }

  /**
   * Runs a user's callback. If it fails, the queue fails, and the source's `emit` does not throw.
   */
  guard(hook: () => unknown): void {
    guard(hook, (error) => {
      this.fail(error);
    });
  }

  /**
   * Keeps every item that `job` pushes, even past `maxBuffered`, since those are already in memory.
   * If `job` pushed any, the limit stays off, so that the ending event after them is kept too.
   */
  pushUnbounded(job: () => void): void {
    const [wasUnbounded, size] = [this.#isUnbounded, this.buffer.size];
    this.#isUnbounded = true;
    this.guard(job);
    this.#isUnbounded = wasUnbounded || this.buffer.size > size;
  }

  /** Passes a record to the `trace` option, if the user has set it. */
  trace(type: Exclude<TraceRecord['type'], 'end'>, details?: { item: unknown }): void {
    const trace = this.#trace;
    if (trace) {
      this.guard(() => trace({ type, unread: this.buffer.size, ...details } as TraceRecord));
    }
  }

  #store(item: unknown, epoch: Epoch): void {
    this.#epochs.add(epoch, this.buffer.size);
    this.buffer.push(item);
  }

  #pollEmpty(wake: Wake): Polled<Item> {
    const { start } = this;
    if (start) {
      this.start = undefined;
      start();
      return this.poll(wake);
    }
    if (this.hasEnded) return endWith(this.#failure);
    this.#wake = wake;
    return WAIT;
  }

  #traceEnd(trace: Trace, reason: EndReason): void {
    const unread = this.buffer.size;
    this.scope.onClose(() =>
      runningPromiseOf(trace({ type: 'end', unread, reason, ...this.#failure })),
    );
  }

  #overflowWith(item: unknown, epoch: Epoch): void {
    if (this.#overflow === 'error') {
      this.end('overflow', {
        error: needsCallerStack(new OverflowError(this.#maxBuffered, this.buffer.names)),
      });
      return;
    }
    if (this.#overflow === 'drop-oldest') {
      this.#store(item, epoch);
      this.trace('drop', { item: this.buffer.shift() });
    } else {
      this.trace('drop', { item: this.buffer.unpack?.(item) ?? item });
    }
  }

  #notify(): void {
    const wake = this.#wake;
    this.#wake = undefined;
    wake?.();
  }
}

/** The promise behind `flow.ready`. It resolves when every step of subscribing is done. */
class ReadyPromise {
  /** This becomes `undefined` once the promise has resolved. */
  promise: Promise<void> | undefined;
  #isRejected = false;
  #steps = 0;
  #resolve: () => void = noop;
  #reject: (error: unknown) => void = noop;

  constructor() {
    this.promise = markHandled(
      new Promise((resolve, reject) => {
        this.#resolve = resolve;
        this.#reject = reject;
      }),
    );
  }

  /** Adds a step, and returns the function that marks it as done. */
  addStep(): () => void {
    this.#steps++;
    return () => {
      if (--this.#steps > 0 || this.#isRejected) return;
      this.promise = undefined;
      this.#resolve();
    };
  }

  /** Rejects the promise, unless it has already resolved. */
  reject(failure: Failure | undefined): void {
    if (!this.promise) return;
    this.#isRejected = true;
    this.#reject(failure ? failure.error : new ClosedError('The flow ended before it was ready.'));
  }
}
