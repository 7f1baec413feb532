import type { Ref } from '../core/ref-count.js';
import { type CloseRequest, Scope, type Cancellation } from '../core/scope.js';
import { Driver } from '../core/driver.js';
import { nextTurn } from '../core/host.js';
import { delegating, advanceEpoch, ON_DEMAND } from '../core/source-state.js';
import { END, isPending, type Failure, type Reader } from '../core/reader.js';
import { Task } from '../core/task.js';
import { eitherSignal } from '../core/signals.js';
import type { Exit } from '../core/teardown.js';
import type { Marks } from '../queue/options.js';
import { Queue, type QueueSettings } from '../queue/queue.js';
import { Subscribers, type Subscriber } from './subscribers.js';

export interface HubSettings extends QueueSettings {
  readonly replay: number;
  readonly signal: AbortSignal | undefined;
  readonly marks: Marks;
  /** Whether a slow loop loses items, instead of making the source wait. */
  readonly mayLose: boolean;
}

/**
 * Implements `share`. It reads one source into a queue for each loop, as fast as the loops allow.
 * The callbacks of the stages before it run in the async context of the call of `share`.
 */
export class Hub<Item> {
  readonly #input: Driver<Item>;
  readonly #settings: HubSettings;
  readonly #subscribers: Subscribers<Item>;
  // The loops that have reached the high water mark, and are not yet back at the low one.
  readonly #full = new Set<Subscriber<Item>>();
  readonly #task = new Task(() => {
    this.#pump();
  });
  // Every loop that starts while the hub is `unstarted` gets the first item. That phase lasts one
  // microtask, or until the first loop if the source can wait.
  #phase: 'unstarted' | 'started' | 'ended' = 'unstarted';
  #isActive = false;
  #failure: Failure | undefined;
  #isReady = true;
  #failedToSubscribe: Failure | undefined;
  // Whether a loop has asked for an item since the event loop last turned.
  #isBeingRead = false;
  #awaitsTurn = false;

  constructor(source: Driver<Item>, settings: HubSettings) {
    const scope = new Scope();
    this.#settings = settings;
    this.#subscribers = new Subscribers(source.state, settings.replay);
    this.#input = new Driver(
      scope.own(source),
      scope,
      eitherSignal(source.signal, settings.signal),
    );
    scope.refs.watch((isActive) => {
      this.#isActive = isActive;
      for (const { setActive } of this.#subscribers.all) setActive(isActive);
    });
    const { ready } = source;
    if (ready) this.#forwardReady(ready);
    if (settings.signal) scope.useTimeSlice();
    this.#task.wake();
  }

  /** Starts a loop. */
  join(): Driver<Item> {
    const scope = new Scope();
    const subscriber = this.#subscriber(scope.refs.newRef());
    const { queue } = subscriber;
    const { state } = this.#input;
    const reader: Reader<Item> = {
      runsNoCallbacks: true,
      state: delegating(() => queue, {
        isLive: () => state.isLive(),
        endEvent: () => (queue.reason === 'done' ? state.endEvent?.() : undefined),
        nextEpoch: () =>
          Math.min(queue.nextEpoch(), queue.hasEnded ? ON_DEMAND : state.nextEpoch()),
      }),
      poll: (wake) => {
        this.#isBeingRead = true;
        if (scope.timeSlice) this.#input.scope.useTimeSlice(scope.timeSlice);
        return queue.poll(wake);
      },
    };
    // A teardown needs about as much stack as three flows to get from a loop to the source.
    if (!this.#input.hasStopped) scope.depth = this.#input.scope.depth + 3;
    // The loop polls its queue directly. This driver only runs the teardown of the queue's scope.
    const queued = new Driver(queue, queue.scope);
    scope.own({
      close: (closing) => this.#close(subscriber, closing),
      cancel: (cancellation) => queued.cancel(cancellation),
      get ready() {
        return queue.ready;
      },
    });
    return (queue.driver = new Driver(reader, scope, this.#input.signal));
  }

  /**
   * All loops share one reaction. `ready` may never settle, and would retain each loop that has
   * exited.
   */
  #forwardReady(ready: Promise<void>): void {
    const { all } = this.#subscribers;
    this.#isReady = false;
    ready.then(
      () => {
        this.#isReady = true;
        for (const { markReady } of all) markReady?.();
      },
      (error: unknown) => {
        this.#failedToSubscribe = { error };
        for (const { queue } of all) queue.rejectReady({ error });
      },
    );
  }

  #subscriber(setActive: Ref): Subscriber<Item> {
    const { high, low } = this.#settings.marks;
    const queue = new Queue<Item>(new Scope(), this.#settings);
    const from = this.#phase === 'started' ? advanceEpoch() : 0;
    const markReady = this.#isReady ? undefined : queue.delayReady();
    const subscriber = { queue, setActive, markReady, from, until: ON_DEMAND };
    setActive(this.#isActive);
    queue.onLevel = (unread) => {
      if (unread >= high) this.#full.add(subscriber);
      else if (unread <= low && this.#full.size > 0 && this.#full.delete(subscriber))
        this.#task.wake();
    };
    queue.scope.onClose((cancellation) => this.#remove(subscriber, cancellation));
    if (this.#failedToSubscribe) queue.rejectReady(this.#failedToSubscribe);
    this.#subscribers.add(subscriber);
    if (this.#phase === 'ended') this.#end(this.#failure);
    else this.#subscribers.admit(this.#input.state.nextEpoch());
    this.#task.wake();
    return subscriber;
  }

  /**
   * The loop ends in a later pump, so the source is closed if all the loops close in the same tick.
   */
  #close(subscriber: Subscriber<Item>, closing: CloseRequest): Exit {
    if (subscriber.queue.hasEnded) return undefined;
    this.#subscribers.close(subscriber, closing);
    this.#task.wake();
    return this.#closeIfUnwanted(closing);
  }

  #closeIfUnwanted(closing: CloseRequest): Exit {
    if (!this.#subscribers.haveAllClosed) return undefined;
    this.#subscribers.noteSourceClosed();
    const onTruncate = (): void => {
      for (const each of this.#subscribers.closing.values()) each.onTruncate?.();
    };
    return this.#input.close({ ...closing, onTruncate });
  }

  #remove(subscriber: Subscriber<Item>, cancellation: Cancellation): Exit {
    const { all, closing } = this.#subscribers;
    subscriber.setActive(false);
    this.#subscribers.remove(subscriber);
    this.#full.delete(subscriber);
    this.#task.wake();
    if (all.size === 0) return this.#input.cancel(cancellation);
    return this.#closeIfUnwanted({ ...closing.values().next().value, after: cancellation.after });
  }

  #hasRoom(): boolean {
    if (this.#subscribers.all.size === 0) return this.#input.state.isLive();
    return this.#settings.mayLose ? this.#fastestHasRoom() : this.#slowestHasRoom();
  }

  /**
   * A full loop stops the source, unless a closing loop or a replay is waiting for received items.
   */
  #slowestHasRoom(): boolean {
    const { closing, joining } = this.#subscribers;
    if (this.#full.size === 0 || (joining.size > 0 && this.#settings.replay > 0)) return true;
    for (const subscriber of closing.keys()) if (!this.#full.has(subscriber)) return true;
    return false;
  }

  /**
   * The source waits for the fastest loop. A live source waits only within one turn of the event
   * loop, so loops that are busy with I/O do not stop it.
   */
  #fastestHasRoom(): boolean {
    const { all, joining } = this.#subscribers;
    if (this.#full.size < all.size - joining.size || this.#full.size === 0) return true;
    if (joining.size === 0 && !this.#input.state.isLive()) return false;
    if (this.#isBeingRead) this.#retryNextTurn();
    return !this.#isBeingRead;
  }

  #retryNextTurn(): void {
    if (this.#awaitsTurn) return;
    this.#awaitsTurn = true;
    void nextTurn().then(() => {
      this.#awaitsTurn = false;
      this.#isBeingRead = false;
      this.#task.wake();
    });
  }

  #pump(): void {
    if (this.#phase === 'ended') return;
    const subscribers = this.#subscribers;
    try {
      subscribers.review();
      while (this.#hasRoom()) {
        this.#phase = 'started';
        const item = this.#input.poll(this.#task.wake);
        if (isPending(item)) break;
        if (item === END) {
          this.#end(undefined);
          return;
        }
        if (subscribers.deliver(item)) this.#isBeingRead = true;
        subscribers.review();
      }
      subscribers.review();
    } catch (error) {
      this.#end({ error });
    }
  }

  #end(failure: Failure | undefined): void {
    this.#phase = 'ended';
    this.#failure = failure;
    this.#subscribers.admit();
    for (const { queue } of this.#subscribers.all) {
      if (!this.#isReady) queue.rejectReady(failure);
      queue.end('done', failure);
    }
  }
}
