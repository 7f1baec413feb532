import { ClosedError, OverflowError } from '../core/errors.js';
import { noop, markHandled, guard, runningPromiseOf } from '../core/functions.js';
import {
  type Failure,
  endWith,
  WAIT,
  YIELD,
  type Polled,
  type Reader,
  type DrainStatus,
  type DrainTarget,
  type Wake,
} from '../core/reader.js';
import {
  CLOSE,
  type CloseRequest,
  type Cancellation,
  type Scope,
  type Source,
} from '../core/scope.js';
import type { Driver } from '../core/driver.js';
import { Fifo } from '../core/fifo.js';
import { currentEpoch, ON_DEMAND, type Epoch, type SourceState } from '../core/source-state.js';
import { needsCallerStack } from '../core/stack.js';
import type { EndReason, Overflow, Trace, TraceRecord } from './options.js';
import { EpochLog } from './epoch-log.js';

export interface QueueSettings {
  readonly maxBuffered: number;
  readonly overflow: Overflow;
  readonly trace?: Trace | undefined;
}

/** How a source's items are kept. */
export interface Packing<Item> {
  /** The events that the items are of, for error messages. */
  readonly names: readonly PropertyKey[];
  /** Turns what was pushed into what is read, so that a backlog can be kept compactly. */
  unpack(stored: unknown): Item;
  payloadOf?(stored: unknown): unknown;
}

const asPushed: Packing<never> = { names: [], unpack: (stored) => stored as never };

/**
 * Where pushed items wait for a reader. It is open, then ended, and never reopens. Ending closes its
 * owner, and so lets go of the source; the unread items and then the failure can still be polled.
 *
 * The hooks are how options attach. A loop without options pays one comparison for each.
 */
export class Queue<Item> implements Reader<Item>, Source, SourceState {
  readonly scope: Scope;
  readonly packing: Packing<Item>;
  /** Set by a lazy loop: subscribes, at the first poll. */
  start: (() => void) | undefined;
  /** Hears of every item that arrives, kept or not. */
  onArrival: (() => void) | undefined;
  /** Hears of every change in the number of unread items. */
  onLevel: ((unread: number) => void) | undefined;
  /** Hears of `close()`, while items can still be pushed. */
  onClosing: (() => void) | undefined;
  /** The driver that reads this queue, if nothing stands between them. */
  driver: Driver<Item> | undefined;
  /** Reading has its source make more, because that can be paused. */
  isPulled = false;
  /** Why it ended. Unset while it is open. */
  reason: EndReason | undefined;

  readonly #items = new Fifo<unknown>();
  readonly #epochs = new EpochLog();
  readonly #settings: QueueSettings;
  #failedAt = ON_DEMAND;
  #isOverfilling = false;
  #failure: Failure | undefined;
  #readiness: Readiness | undefined;
  // Set only while nothing is unread, so an item that is handed over jumps no line.
  #wake: Wake | undefined;

  constructor(scope: Scope, settings: QueueSettings, packing: Packing<Item> = asPushed) {
    this.scope = scope;
    this.packing = packing;
    this.#settings = settings;
    scope.own(this);
    scope.refs.count(true);
  }

  get runsNoCallbacks(): boolean {
    return true;
  }

  get hasEnded(): boolean {
    return this.reason !== undefined;
  }

  /** Whether its last answer was to wait. */
  get isAwaited(): boolean {
    return this.#wake !== undefined;
  }

  get ready(): Promise<void> | undefined {
    return this.#readiness?.promise;
  }

  /** For a source that is not subscribed at once. */
  get readiness(): Readiness {
    return (this.#readiness ??= new Readiness());
  }

  isLive(): boolean {
    return !this.isPulled && !this.start;
  }

  isExhausted(): boolean {
    return this.hasEnded && this.#items.size === 0 && !this.#failure;
  }

  lastEpoch(): Epoch {
    const { size } = this.#items;
    return this.#epochs.epochAt(size + 1, size);
  }

  nextEpoch(): Epoch {
    const { size } = this.#items;
    return size > 0 ? this.#epochs.epochAt(size, size) : this.#failedAt;
  }

  /** `epoch` is given for an item that another queue has received. */
  push(stored: unknown, epoch = currentEpoch()): void {
    if (this.reason !== undefined) return;
    this.onArrival?.();
    if (this.#wake && this.driver?.isWaiting) {
      this.driver.handOver(this.packing.unpack(stored));
    } else if (this.#items.size < this.#settings.maxBuffered || this.#isOverfilling) {
      this.#store(stored, epoch);
      if (this.#wake) this.#notify();
      this.onLevel?.(this.#items.size);
    } else {
      this.#spill(stored, epoch);
    }
  }

  poll(wake: Wake): Polled<Item> {
    if (this.isPulled && this.scope.timeSlice?.shouldYield(wake)) {
      this.#wake = undefined;
      return YIELD;
    }
    const items = this.#items;
    if (items.size === 0) return this.#pollEmpty(wake);
    const stored = items.shift();
    this.onLevel?.(items.size);
    return this.packing.unpack(stored);
  }

  takePayload(): unknown {
    return this.#hasAtHand && this.packing.payloadOf ? this.packing.payloadOf(this.#shift()) : WAIT;
  }

  get #hasAtHand(): boolean {
    return this.#items.size > 0 && !(this.isPulled && this.scope.timeSlice);
  }

  #shift(): unknown {
    const stored = this.#items.shift();
    this.onLevel?.(this.#items.size);
    return stored;
  }

  drain(target: DrainTarget<Item>, run: DrainStatus): void {
    if (this.isPulled && this.scope.timeSlice) return;
    const items = this.#items;
    while (items.size > 0 && run.canContinue) {
      const stored = items.shift();
      this.onLevel?.(items.size);
      if (run.hasStopped || !target.take(this.packing.unpack(stored))) return;
    }
  }

  /** Only the first ending counts. */
  end(reason: EndReason, failure?: Failure): void {
    if (this.hasEnded) return;
    this.reason = reason;
    this.#failure = failure;
    if (failure) this.#failedAt = currentEpoch();
    this.start = this.onLevel = undefined;
    // A setup that has ended its own flow may yet finish well.
    if (reason !== 'done') this.#readiness?.abandon(failure);
    this.scope.refs.count(false);
    this.scope.close();
    if (this.#settings.trace) this.#traceEnd(this.#settings.trace, reason);
    this.#notify();
  }

  fail(error: unknown): void {
    this.end('error', { error });
  }

  close({ onTruncate }: CloseRequest = CLOSE): undefined {
    if (this.hasEnded) return;
    if (this.isPulled) onTruncate?.();
    this.onClosing?.();
    this.end('close');
  }

  cancel({ abort }: Cancellation): undefined {
    this.#wake = undefined;
    this.end(abort ? 'abort' : 'return', abort);
    this.#items.clear();
  }

  /** Runs a user's hook. Its failure goes to the reader, and not into the source's `emit`. */
  guard(hook: () => unknown): void {
    guard(hook, (error) => {
      this.fail(error);
    });
  }

  /** Keeps all that `job` pushes, whatever the bound: it is in memory already. So too the ending after it. */
  overfill(job: () => void): void {
    const [wasOverfilling, size] = [this.#isOverfilling, this.#items.size];
    this.#isOverfilling = true;
    this.guard(job);
    this.#isOverfilling = wasOverfilling || this.#items.size > size;
  }

  report(type: Exclude<TraceRecord['type'], 'end'>, details?: { item: unknown }): void {
    const { trace } = this.#settings;
    if (trace) {
      this.guard(() => trace({ type, unread: this.#items.size, ...details } as TraceRecord));
    }
  }

  #store(stored: unknown, epoch: Epoch): void {
    this.#epochs.add(epoch, this.#items.size);
    this.#items.push(stored);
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
    const unread = this.#items.size;
    this.scope.onClose(() =>
      runningPromiseOf(trace({ type: 'end', unread, reason, ...this.#failure })),
    );
  }

  #spill(stored: unknown, epoch: Epoch): void {
    const { maxBuffered, overflow } = this.#settings;
    if (overflow === 'error') {
      this.end('overflow', {
        error: needsCallerStack(new OverflowError(maxBuffered, this.packing.names)),
      });
      return;
    }
    if (overflow === 'drop-oldest') {
      this.#store(stored, epoch);
      stored = this.#items.shift();
    }
    this.report('drop', { item: this.packing.unpack(stored) });
  }

  #notify(): void {
    const wake = this.#wake;
    this.#wake = undefined;
    wake?.();
  }
}

/** The promise behind `flow.ready`. It resolves when the last step of subscribing is done. */
export class Readiness {
  /** Unset once it has resolved. */
  promise: Promise<void> | undefined;
  #isAbandoned = false;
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

  /** Adds a step, and gives the function that says it is done. */
  expect(): () => void {
    this.#steps++;
    return () => {
      if (--this.#steps > 0 || this.#isAbandoned) return;
      this.promise = undefined;
      this.#resolve();
    };
  }

  /** The flow has ended. Unless it was subscribed by then, it never will be. */
  abandon(failure: Failure | undefined): void {
    if (!this.promise) return;
    this.#isAbandoned = true;
    this.#reject(failure ? failure.error : new ClosedError('The flow ended before it was ready.'));
  }
}
