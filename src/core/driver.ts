import { abortOf } from './abort.js';
import {
  type CloseRequest,
  EARLY_EXIT,
  MAX_DEPTH,
  tooDeep,
  URGENT,
  type Cancellation,
  type Scope,
  type Source,
} from './scope.js';
import { markHandled, noop } from './functions.js';
import { buffering, UNKNOWN, type SourceState } from './source-state.js';
import {
  END,
  endWith,
  isItem,
  isPending,
  WAIT,
  YIELD,
  type Failure,
  type Polled,
  type Reader,
  type DrainStatus,
  type DrainTarget,
  type Wake,
} from './reader.js';
import { soon, Task } from './task.js';
import { watchWhileActive, type FlowSignal } from './signals.js';
import { rejectWaiter, addCallerStack } from './stack.js';
import type { Exit } from './teardown.js';

type Result<Item> = IteratorResult<Item, undefined>;

/** A read that is waiting. Reads form a linked list, oldest first. */
interface Read {
  readonly resolve: (result: Result<never>) => void;
  readonly reject: (error: unknown) => void;
  /** Polls in the async context of this read. A reader that runs no callbacks needs no task. */
  task: Task | undefined;
  next: Read | undefined;
}

/**
 * The life cycle of a flow. The reader is entered only from `unstarted` or `idle`, so a callback that
 * reads its own flow cannot enter it twice.
 *
 * | From                  | When                                     | To        |
 * | --------------------- | ---------------------------------------- | --------- |
 * | unstarted, idle       | a poll or a drain starts                 | polling   |
 * | polling               | it returns an item, `WAIT` or `YIELD`    | idle      |
 * | polling               | it returns `END` or throws               | releasing |
 * | any of those three    | the signal aborts                        | releasing |
 * | releasing             | every cleanup has finished               | ended     |
 * | any                   | `cancel()`, as by `break` or `return()`  | cancelled |
 *
 * While it is `releasing`, reads wait. Once it has `ended`, one read gets the failure, if there is
 * one, and the rest get `END`. Once it is `cancelled`, reads get `END` at once.
 */
type Phase = 'unstarted' | 'idle' | 'polling' | 'releasing' | 'ended' | 'cancelled';

/**
 * Code that has read an aborted flow for this many time slices, about a second, is retrying without
 * end. It gets no more answers, so that the process can exit.
 */
const MAX_YIELDS_AFTER_ABORT = 100;

const endedReader: Reader<never> = { poll: () => END };

/** The key under which a flow exposes its driver to the rest of the library. */
export const DRIVER: unique symbol = Symbol('flow driver');

/** The driver inside `value`, if it is a flow. */
export const driverOf = <Item>(value: unknown): Driver<Item> | undefined =>
  (value as { [DRIVER]?: Driver<Item> } | undefined)?.[DRIVER];

/**
 * Turns the polls of a reader into promised reads. However the flow ends, `#stop` releases its
 * scope exactly once. After that the driver reports the failure once, and then `END` for ever.
 *
 * A driver is also a reader and a source, which is how an operator builds on a flow. It is written
 * by hand because an async generator would queue `return()` behind a waiting `next()`.
 */
export class Driver<Item> implements Reader<Item>, Source, DrainStatus {
  /** The signal that aborts this flow, and every flow that is built on it. */
  readonly signal: FlowSignal | undefined;
  state: SourceState;
  readonly scope: Scope;
  /** Whether a close from a later stage stopped a source that may have had more items. */
  isTruncated = false;
  /** Set by a stage that reads `isTruncated`. Finding that out may use up an item of the source. */
  tracksTruncation = false;

  #reader: Reader<Item>;
  #phase: Phase = 'unstarted';
  #failure: Failure | undefined;
  // This is set while the teardown runs. It never rejects.
  #exit: Exit;
  // Whether a reader is waiting, which keeps the flow active. It stays undefined in a flow that
  // listens to no signal or trigger, which saves the counting.
  #isAwaited: boolean | undefined;
  #yieldsAfterAbort = 0;
  #ready: Promise<void> | undefined;
  #firstRead: Read | undefined;
  // This is set only while more than one read waits.
  #lastRead: Read | undefined;
  // The `wake` functions of the operators that are waiting for an item. There is rarely more than
  // one.
  #waker: Wake | undefined;
  #moreWakers: Set<Wake> | undefined;

  constructor(reader: Reader<Item>, scope: Scope, signal?: FlowSignal, state = UNKNOWN) {
    this.state = reader.state ?? state;
    this.#reader = reader;
    this.scope = scope;
    this.signal = signal;
    if (signal ?? scope.refs.isWatched) this.#isAwaited = false;
    if (scope.depth > MAX_DEPTH) this.#failAtStart({ error: tooDeep() });
    else if (signal?.aborted) this.#noticeAbort();
    else if (signal) this.#watch(signal);
  }

  /** Whether the flow has ended. Its teardown may still be running. */
  get hasStopped(): boolean {
    return this.#reader === endedReader;
  }

  get canContinue(): boolean {
    return this.#phase === 'polling' && !this.#firstRead && !this.signal?.aborted;
  }

  get isWaiting(): boolean {
    return this.#firstRead !== undefined;
  }

  get runsNoCallbacks(): boolean | undefined {
    return this.#reader.runsNoCallbacks;
  }

  get wakesInContext(): boolean | undefined {
    return this.#reader.wakesInContext;
  }

  get ready(): Promise<void> | undefined {
    return (this.#ready ??= this.scope.whenReady());
  }

  next(): Promise<Result<Item>> {
    if (this.#firstRead) return this.#waitLast();
    try {
      const item = this.#pollReader();
      // V8 knows that an object literal is not a thenable, and skips the check.
      if (isItem(item)) return Promise.resolve({ value: item, done: false });
      if (item === END) return Promise.resolve({ value: undefined, done: true });
    } catch (error) {
      return Promise.reject(addCallerStack(error));
    }
    // A callback may have started another read during the poll. This read is older, so it goes
    // first.
    return new Promise(this.#waitFirst);
  }

  /**
   * Starts a read that is answered through callbacks, possibly at once. The returned function
   * cancels the read, and returns whether it was still waiting. An item is taken only when a read
   * is answered, so cancelling loses none.
   */
  startRead(resolve: (result: Result<Item>) => void, reject: Read['reject']): () => boolean {
    const read = this.#append(this.#makeRead(resolve, reject));
    if (read === this.#firstRead && this.#serve()) this.wake();
    return () => this.#remove(read);
  }

  poll(wake: Wake): Polled<Item> {
    const item = this.#firstRead ? WAIT : this.#pollReader();
    if (isPending(item)) this.#addWaker(wake);
    return item;
  }

  drain(target: DrainTarget<Item>): void {
    if (!this.#isIdle()) return;
    this.#phase = 'polling';
    if (this.canContinue) this.#reader.drain?.(target, this);
    if (!this.hasStopped) this.#phase = 'idle';
  }

  takePayload(): unknown {
    const isFree = this.#phase === 'idle' && !this.#firstRead;
    return isFree && this.#reader.takePayload ? this.#reader.takePayload() : WAIT;
  }

  /**
   * A fast path that answers the oldest waiting read. The source need not store the item or be
   * polled.
   */
  handOver(item: Item): void {
    this.#takeRead().resolve({ value: item as never, done: false });
    if (this.#isAwaited) this.#setAwaited(this.isWaiting);
  }

  /** Puts back the item that a read has just received. */
  unread(item: Item): void {
    const [reader, state] = [this.#reader, this.state];
    const putBack: Reader<Item> = {
      runsNoCallbacks: reader.runsNoCallbacks,
      poll: () => {
        [this.#reader, this.state] = [reader, state];
        return item;
      },
    };
    if (reader.unread) reader.unread(item);
    else {
      this.#reader = putBack;
      this.state = buffering(state, () => (this.#reader === putBack ? 'ready' : undefined));
    }
    this.wake();
  }

  /**
   * Forgets `wake`. If nothing else is waiting for an item, tells the scope that the wait is over.
   */
  stopWaiting(wake?: Wake): void {
    if (this.#waker === wake) this.#waker = undefined;
    else if (wake) this.#moreWakers?.delete(wake);
    if (this.#firstRead ?? this.#waker ?? this.#moreWakers?.size) return;
    this.#setAwaited(false);
    this.scope.stopWaiting(this.wake);
  }

  close(request: CloseRequest): Exit {
    const onTruncate = (): void => {
      this.isTruncated = true;
      request.onTruncate?.();
    };
    this.scope.close(this.tracksTruncation ? { ...request, onTruncate } : request);
    return this.scope.exit;
  }

  /**
   * Waiting reads end at once. A failure of the teardown goes to the caller, and not to those
   * reads.
   */
  cancel(cancellation: Cancellation = EARLY_EXIT): Exit {
    if (!this.hasStopped && this.signal?.aborted) {
      // A later stage noticed the abort first and will throw it. Here, only waiting reads reject.
      this.#noticeAbort(cancellation.after);
      this.wake();
      if (this.#firstRead) return this.#exit;
    }
    if (this.#phase !== 'cancelled') {
      this.#failure = undefined;
      this.#stop(
        undefined,
        cancellation.abort ? { ...cancellation, abort: undefined } : cancellation,
      );
      this.#phase = 'cancelled';
      this.wake();
    }
    if (!this.#exit && !this.#failure) return undefined;
    return markHandled(Promise.resolve(this.#exit).then(() => void this.#finish()));
  }

  #isIdle(): boolean {
    if (this.#phase === 'unstarted') this.scope.onFirstRead();
    return this.#phase === 'idle' || this.#phase === 'unstarted';
  }

  #pollReader(): Polled<Item> {
    if (this.signal?.aborted || (this.#phase !== 'idle' && !this.#isIdle()))
      return this.#pollInactive();
    this.#phase = 'polling';
    try {
      const item = this.#reader.poll(this.wake);
      // A callback that ran inside the poll may have ended the flow.
      const canContinue = (this.#phase as Phase) === 'polling' && !this.signal?.aborted;
      const hasItem = isItem(item);
      if (canContinue && (hasItem || item !== END)) {
        this.#phase = 'idle';
        if (this.#isAwaited === hasItem) this.#setAwaited(!hasItem);
        return item;
      }
      this.#noticeAbort();
      this.#stop(undefined, EARLY_EXIT);
    } catch (error) {
      this.#noticeAbort();
      this.#stop({ error }, URGENT);
    }
    return this.#pollInactive();
  }

  #setAwaited(isAwaited: boolean): void {
    if (this.#isAwaited === !isAwaited) this.scope.refs.count((this.#isAwaited = isAwaited));
  }

  #pollInactive(): Polled<never> {
    this.#noticeAbort();
    if (this.#phase === 'polling') soon(this.wake);
    else if (this.signal?.aborted) {
      // Code that catches the abort and reads again in a loop would starve the event loop.
      this.scope.useTimeSlice();
      const wake = this.#yieldsAfterAbort < MAX_YIELDS_AFTER_ABORT ? this.wake : noop;
      if (this.scope.timeSlice?.shouldYield(wake)) {
        this.#yieldsAfterAbort++;
        return YIELD;
      }
    }
    if (this.#phase === 'ended') return this.#finish();
    return this.#phase === 'cancelled' ? END : WAIT;
  }

  #finish(): typeof END {
    const failure = this.#failure;
    this.#failure = undefined;
    return endWith(failure);
  }

  #failAtStart(failure: Failure): void {
    this.#ready = markHandled(Promise.reject(failure.error));
    this.#stop(failure, URGENT);
  }

  #watch(signal: FlowSignal): void {
    watchWhileActive(this.scope.refs, signal, () => {
      this.#noticeAbort();
      this.wake();
    });
  }

  #noticeAbort(after?: Exit): void {
    const abort = this.hasStopped ? undefined : abortOf(this.signal);
    if (abort) this.#stop(abort, { abort, cause: abort, after, isUrgent: true });
  }

  #stop(failure: Failure | undefined, cancellation: Cancellation): void {
    if (this.hasStopped) return;
    this.#reader = endedReader;
    this.#phase = 'releasing';
    this.#failure = failure;
    this.scope.release(cancellation);
    const { exit } = this.scope;
    if (!exit) {
      this.#endTeardown();
      return;
    }
    this.#exit = exit.then(() => {
      this.#endTeardown();
      this.wake();
    });
  }

  #endTeardown(): void {
    this.#exit = undefined;
    // As in `for await`, the error that ended the loop outranks one from its teardown.
    this.#failure ??= this.scope.failure;
    if (this.#phase === 'releasing') this.#phase = 'ended';
  }

  #addWaker(wake: Wake): void {
    if (this.#waker === undefined) this.#waker = wake;
    else if (this.#waker !== wake) (this.#moreWakers ??= new Set()).add(wake);
  }

  #makeRead(resolve: Read['resolve'], reject: Read['reject']): Read {
    const read: Read = { resolve, reject, task: undefined, next: undefined };
    if (!this.#reader.runsNoCallbacks) this.#giveTask(read);
    return read;
  }

  #giveTask(read: Read): void {
    read.task = new Task(() => {
      if (read === this.#firstRead && this.#serve()) this.wake();
    });
  }

  readonly #waitFirst = (resolve: Read['resolve'], reject: Read['reject']): void => {
    const read = this.#makeRead(resolve, reject);
    read.next = this.#firstRead;
    if (read.next) this.#lastRead ??= read.next;
    this.#firstRead = read;
  };

  #waitLast(): Promise<Result<Item>> {
    return new Promise((resolve, reject) => this.#append(this.#makeRead(resolve, reject)));
  }

  #append(read: Read): Read {
    const last = this.#lastRead ?? this.#firstRead;
    if (last) this.#lastRead = last.next = read;
    else this.#firstRead = read;
    return read;
  }

  #remove(read: Read): boolean {
    if (read === this.#firstRead) {
      this.#takeRead();
      // A wake that was meant for this read must now reach the next one.
      if (this.isWaiting || this.#waker) this.wake();
      else this.stopWaiting();
      return true;
    }
    let before = this.#firstRead;
    while (before && before.next !== read) before = before.next;
    if (!before) return false;
    before.next = read.next;
    if (!read.next) this.#lastRead = before === this.#firstRead ? undefined : before;
    return true;
  }

  #takeRead(): Read {
    const read = this.#firstRead as Read;
    this.#firstRead = read.next;
    if (read.next && !read.next.next) this.#lastRead = undefined;
    return read;
  }

  /** Polls for the oldest read, and returns whether that read was answered. */
  #serve(): boolean {
    const read = this.#firstRead;
    let item: Polled<Item> = END;
    let failure: Failure | undefined;
    try {
      item = this.#pollReader();
    } catch (error) {
      failure = { error };
    }
    if (read !== this.#firstRead) {
      // A callback has cancelled the read, or ended the flow. The result is left for the next read.
      if (isItem(item)) this.unread(item);
      this.#failure ??= failure;
      this.stopWaiting();
      return true;
    }
    if (isPending(item)) return false;
    const answered = this.#takeRead();
    if (!failure) {
      answered.resolve(
        isItem(item) ? { value: item as never, done: false } : { value: undefined, done: true },
      );
    } else if (this.#firstRead) {
      answered.reject(failure.error);
    } else {
      // Adding the caller's stack takes a few microtasks, in which a later read could overtake this
      // one. So it is done only for the last read.
      rejectWaiter(answered, failure.error);
    }
    return true;
  }

  readonly wake: Wake = () => {
    if (this.#phase === 'polling') {
      soon(this.wake);
      return;
    }
    while (this.#firstRead) {
      const { task } = this.#firstRead;
      if (task && !this.hasStopped) task.wake();
      else if (this.#serve()) continue;
      // Waiting operators are woken only after the last read has been answered.
      return;
    }
    this.#setAwaited(false);
    const waker = this.#waker;
    const others = this.#moreWakers;
    this.#waker = this.#moreWakers = undefined;
    waker?.();
    if (others) for (const wake of others) wake();
  };
}
