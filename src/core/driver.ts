import { abortOf } from './abort.js';
import {
  type CloseRequest,
  EARLY_EXIT,
  URGENT,
  type Cancellation,
  type Scope,
  type Source,
} from './scope.js';
import { markHandled } from './functions.js';
import { UNKNOWN, type SourceState } from './source-state.js';
import {
  END,
  endWith,
  isItem,
  isPending,
  WAIT,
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

/** A read that waits. Reads form a list, oldest first. */
interface Read {
  readonly resolve: (result: Result<never>) => void;
  readonly reject: (error: unknown) => void;
  /** Polls in the context of the code that made this read. A plain reader needs none. */
  task: Task | undefined;
  next: Read | undefined;
}

/**
 * Once it is no longer `unread`, a flow goes back and forth between `idle` and `polling`, and its
 * reader is entered only from `idle`. Then it is `releasing` while its teardown lasts, and `over` for
 * ever. The reader has `left` if it ended the flow itself, and then reads do not wait for the teardown.
 */
type Phase = 'unread' | 'idle' | 'polling' | 'releasing' | 'over' | 'left';

const spent: Reader<never> = { poll: () => END };

/** The key under which a flow offers its driver to the rest of the library. */
export const DRIVER: unique symbol = Symbol('driver');

/** The driver inside `value`, if it is a flow. */
export const driverOf = <Item>(value: unknown): Driver<Item> | undefined =>
  (value as { [DRIVER]?: Driver<Item> } | undefined)?.[DRIVER];

/**
 * Guards a reader, and turns it into promised reads. Whatever ends the flow, `#stop` releases its
 * owner, once. After that the driver answers with the failure, once, and then with `END`.
 *
 * It is itself a reader, which is how operators build on a flow.
 */
export class Driver<Item> implements Reader<Item>, Source, DrainStatus {
  /** The signal that aborts these items, and so whatever is built on them. */
  readonly signal: FlowSignal | undefined;
  readonly state: SourceState;
  readonly scope: Scope;
  /** Whether the flow that owns this one has closed it, and so cut a pulled source short. */
  isTruncated = false;

  #reader: Reader<Item>;
  #phase: Phase = 'unread';
  #failure: Failure | undefined;
  // Set while the teardown lasts. It never rejects.
  #exit: Exit;
  // Its last answer was to wait, and it has not woken anyone since. Unset where no signal or trigger
  // could end that wait, which saves keeping count.
  #isAwaited: boolean | undefined;
  #ready: Promise<void> | undefined;
  #firstRead: Read | undefined;
  // Set only while more than one waits.
  #lastRead: Read | undefined;
  // The operators that were told to wait. There is seldom more than one.
  #follower: Wake | undefined;
  #moreFollowers: Set<Wake> | undefined;

  constructor(reader: Reader<Item>, scope: Scope, signal?: FlowSignal, state = UNKNOWN) {
    this.state = reader.state ?? state;
    this.#reader = reader;
    this.scope = scope;
    this.signal = signal;
    if (signal ?? scope.refs.isWatched) this.#isAwaited = false;
    const { excess } = scope.depth;
    if (excess) this.#refuse(excess);
    else if (signal?.aborted) this.#noticeAbort();
    else if (signal) this.#watch(signal);
  }

  /** Whether the flow has ended, be its teardown over or not. */
  get hasStopped(): boolean {
    return this.#reader === spent;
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
      const item = this.#pull();
      // Given a literal, V8 knows that it is no thenable.
      if (isItem(item)) return Promise.resolve({ value: item, done: false });
      if (item === END) return Promise.resolve({ value: undefined, done: true });
    } catch (error) {
      return Promise.reject(addCallerStack(error));
    }
    // A read that a callback made meanwhile is the younger.
    return new Promise(this.#waitFirst);
  }

  /**
   * A read that is answered by a call, maybe at once. The function returned withdraws it, and gives
   * whether it was still waiting. Items move only when a read is answered, so that loses none.
   */
  ask(resolve: (result: Result<Item>) => void, reject: Read['reject']): () => boolean {
    const read = this.#append(this.#makeRead(resolve, reject));
    if (read === this.#firstRead && this.#serve()) this.wake();
    return () => this.#remove(read);
  }

  poll(wake: Wake): Polled<Item> {
    const item = this.#firstRead ? WAIT : this.#pull();
    if (isPending(item)) this.#follow(wake);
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

  /** Answers the oldest waiting read, which saves a queue from storing the item and being polled. */
  handOver(item: Item): void {
    this.#takeRead().resolve({ value: item as never, done: false });
    if (this.#isAwaited) this.#setAwaited(this.isWaiting);
  }

  /** Puts back the item that a read has just been answered with. */
  unread(item: Item): void {
    const reader = this.#reader;
    this.#reader = {
      runsNoCallbacks: reader.runsNoCallbacks,
      poll: () => {
        this.#reader = reader;
        return item;
      },
    };
    this.wake();
  }

  close(closing: CloseRequest): Exit {
    const onTruncate = (): void => {
      this.isTruncated = true;
      closing.onTruncate?.();
    };
    this.scope.close({ ...closing, onTruncate });
    return this.scope.exit;
  }

  /** Waiting reads end at once. A failure of the teardown goes to the caller instead of to them. */
  cancel(ending: Cancellation = EARLY_EXIT): Exit {
    if (!this.hasStopped && this.signal?.aborted) {
      // A flow built on this one heard of the abort first, and throws it. Only waiting reads get it too.
      this.#noticeAbort(ending.after);
      this.wake();
      if (this.#firstRead) return this.#exit;
    }
    if (this.#phase !== 'left') {
      this.#failure = undefined;
      this.#stop(undefined, ending.abort ? { ...ending, abort: undefined } : ending);
      this.#phase = 'left';
      this.wake();
    }
    if (!this.#exit && !this.#failure) return undefined;
    return markHandled(Promise.resolve(this.#exit).then(() => void this.#finish()));
  }

  #isIdle(): boolean {
    if (this.#phase === 'unread') this.scope.onFirstRead();
    return this.#phase === 'idle' || this.#phase === 'unread';
  }

  #pull(): Polled<Item> {
    if (this.signal?.aborted || (this.#phase !== 'idle' && !this.#isIdle()))
      return this.#answerUnpolled();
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
    return this.#answerUnpolled();
  }

  #setAwaited(isAwaited: boolean): void {
    if (this.#isAwaited === !isAwaited) this.scope.refs.count((this.#isAwaited = isAwaited));
  }

  #answerUnpolled(): Polled<never> {
    this.#noticeAbort();
    if (this.#phase === 'polling') soon(this.wake);
    if (this.#phase === 'over') return this.#finish();
    return this.#phase === 'left' ? END : WAIT;
  }

  #finish(): typeof END {
    const failure = this.#failure;
    this.#failure = undefined;
    return endWith(failure);
  }

  #refuse(failure: Failure): void {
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

  #stop(failure: Failure | undefined, ending: Cancellation): void {
    if (this.hasStopped) return;
    this.#reader = spent;
    this.#phase = 'releasing';
    this.#failure = failure;
    this.scope.release(ending);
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
    if (this.#phase === 'releasing') this.#phase = 'over';
  }

  #follow(wake: Wake): void {
    if (this.#follower === undefined) this.#follower = wake;
    else if (this.#follower !== wake) (this.#moreFollowers ??= new Set()).add(wake);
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
      // The wake that it was given may now be another's.
      if (this.isWaiting || this.#follower) this.wake();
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

  /** Polls for the oldest read, and gives whether it was answered. */
  #serve(): boolean {
    const read = this.#firstRead;
    let item: Polled<Item> = END;
    let failure: Failure | undefined;
    try {
      item = this.#pull();
    } catch (error) {
      failure = { error };
    }
    if (isPending(item)) return false;
    // If a callback ended the flow from inside the pull, a nested wake has answered every read.
    if (read !== this.#firstRead) return true;
    const answered = this.#takeRead();
    if (!failure) {
      answered.resolve(
        isItem(item) ? { value: item as never, done: false } : { value: undefined, done: true },
      );
    } else if (this.#firstRead) {
      answered.reject(failure.error);
    } else {
      // Only here, because it takes a moment, and no read may overtake another.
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
      // Followers come after the reads, and are woken with the last of them.
      return;
    }
    this.#setAwaited(false);
    const follower = this.#follower;
    const others = this.#moreFollowers;
    this.#follower = this.#moreFollowers = undefined;
    follower?.();
    if (others) for (const wake of others) wake();
  };
}
