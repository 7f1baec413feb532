import type { Switch } from '../core/ref-count.js';
import type { Closing } from '../core/closing.js';
import { Driver } from '../core/driver.js';
import { nextTurn } from '../core/host.js';
import { behind, moments, ON_DEMAND } from '../core/source-state.js';
import { Owner, type Ending } from '../core/scope.js';
import { END, WAIT, type Failure, type Reader } from '../core/reader.js';
import { Task } from '../core/task.js';
import { eitherSignal } from '../core/signals.js';
import type { Exit } from '../core/teardown.js';
import type { Marks } from '../queue/options.js';
import { Queue, type QueueSettings } from '../queue/queue.js';
import { Audience, type Seat } from './subscribers.js';

export interface HubSettings extends QueueSettings {
  readonly replay: number;
  readonly signal: AbortSignal | undefined;
  readonly marks: Marks;
  /** Whether a slow loop loses items, in place of holding the source back. */
  readonly mayLose: boolean;
}

/**
 * The run time of `share`: it reads one source into a queue for each loop, as fast as they allow.
 * Callbacks before the hub run in the context of the call that made it.
 */
export class Hub<Item> {
  readonly #input: Driver<Item>;
  readonly #settings: HubSettings;
  readonly #audience: Audience<Item>;
  // The loops that reached the high mark, and are not yet back at the low one.
  readonly #full = new Set<Seat<Item>>();
  readonly #task = new Task(() => {
    this.#pump();
  });
  // All the loops that start while it is `unstarted` get the first item. That lasts a microtask, or
  // until there is a loop if the source can wait.
  #phase: 'unstarted' | 'started' | 'ended' = 'unstarted';
  #isActive = false;
  #failure: Failure | undefined;
  #isReady = true;
  #failedToSubscribe: Failure | undefined;
  // Whether a loop has asked for an item since the event loop last turned.
  #isBeingRead = false;
  #awaitsTurn = false;

  constructor(source: Driver<Item>, settings: HubSettings) {
    const owner = new Owner();
    this.#settings = settings;
    this.#audience = new Audience(source.origin, settings.replay);
    this.#input = new Driver(
      owner.own(source),
      owner,
      eitherSignal(source.signal, settings.signal),
    );
    owner.activity.watch((isActive) => {
      this.#isActive = isActive;
      for (const { setActive } of this.#audience.seats) setActive(isActive);
    });
    const { ready } = source;
    if (ready) this.#passOn(ready);
    if (settings.signal) owner.giveTurns();
    this.#task.wake();
  }

  /** Starts a loop. */
  join(): Driver<Item> {
    const owner = new Owner();
    const seat = this.#seat(owner.activity.newSwitch());
    const { queue } = seat;
    const { origin } = this.#input;
    const reader: Reader<Item> = {
      isPlain: true,
      origin: behind(() => queue, {
        isLive: () => origin.isLive(),
        oldest: () => Math.min(queue.oldest(), queue.hasEnded ? ON_DEMAND : origin.oldest()),
      }),
      poll: (wake) => {
        this.#isBeingRead = true;
        if (owner.turns) this.#input.owner.giveTurns(owner.turns);
        return queue.poll(wake);
      },
    };
    // A teardown takes about three flows' worth of stack to get from a loop to the source.
    if (!this.#input.hasStopped) owner.depth.buildOn(this.#input.owner.depth, 3);
    const queued = new Driver(reader, queue.owner);
    owner.own({
      close: (closing) => this.#close(seat, closing),
      cancel: (ending) => queued.cancel(ending),
      get ready() {
        return queue.ready;
      },
    });
    return new Driver(queued, owner, this.#input.signal);
  }

  /** One reaction for all, since `ready` may never settle, and would keep each loop that has left. */
  #passOn(ready: Promise<void>): void {
    const { seats } = this.#audience;
    this.#isReady = false;
    ready.then(
      () => {
        this.#isReady = true;
        for (const { markReady } of seats) markReady?.();
      },
      (error: unknown) => {
        this.#failedToSubscribe = { error };
        for (const { queue } of seats) queue.readiness.abandon({ error });
      },
    );
  }

  #seat(setActive: Switch): Seat<Item> {
    const { high, low } = this.#settings.marks;
    const queue = new Queue<Item>(new Owner(), this.#settings);
    const from = this.#phase === 'started' ? ++moments.now : 0;
    const markReady = this.#isReady ? undefined : queue.readiness.expect();
    const seat = { queue, setActive, markReady, from, until: ON_DEMAND };
    setActive(this.#isActive);
    queue.onLevel = (unread) => {
      if (unread >= high) this.#full.add(seat);
      else if (unread <= low && this.#full.delete(seat)) this.#task.wake();
    };
    queue.owner.onClose((ending) => this.#leave(seat, ending));
    if (this.#failedToSubscribe) queue.readiness.abandon(this.#failedToSubscribe);
    this.#audience.add(seat);
    if (this.#phase === 'ended') this.#end(this.#failure);
    else this.#audience.admit(this.#input.origin.oldest());
    this.#task.wake();
    return seat;
  }

  /** The loop ends in a later pump, so that all the loops that close in one tick close the source. */
  #close(seat: Seat<Item>, closing: Closing): Exit {
    if (seat.queue.hasEnded) return undefined;
    this.#audience.close(seat, closing);
    this.#task.wake();
    return this.#closeIfUnwanted(closing);
  }

  #closeIfUnwanted(closing: Closing): Exit {
    if (!this.#audience.haveAllClosed) return undefined;
    this.#audience.noteSourceClosed();
    const onCut = (): void => {
      for (const each of this.#audience.closing.values()) each.onCut?.();
    };
    return this.#input.close({ ...closing, onCut });
  }

  #leave(seat: Seat<Item>, ending: Ending): Exit {
    const { seats, closing } = this.#audience;
    seat.setActive(false);
    this.#audience.remove(seat);
    this.#full.delete(seat);
    this.#task.wake();
    if (seats.size === 0) return this.#input.cancel(ending);
    return this.#closeIfUnwanted({ ...closing.values().next().value, after: ending.after });
  }

  #hasRoom(): boolean {
    if (this.#audience.seats.size === 0) return this.#input.origin.isLive();
    return this.#settings.mayLose ? this.#fastestHasRoom() : this.#slowestHasRoom();
  }

  /** No slow loop keeps what has been received from one that has closed, or awaits its replay. */
  #slowestHasRoom(): boolean {
    const { closing, joining } = this.#audience;
    if (this.#full.size === 0 || (joining.size > 0 && this.#settings.replay > 0)) return true;
    for (const seat of closing.keys()) if (!this.#full.has(seat)) return true;
    return false;
  }

  /** What will not wait anyway is held back only within a turn, and so not by loops busy with I/O. */
  #fastestHasRoom(): boolean {
    const { seats, joining } = this.#audience;
    if (this.#full.size < seats.size - joining.size || this.#full.size === 0) return true;
    if (joining.size === 0 && !this.#input.origin.isLive()) return false;
    if (this.#isBeingRead) this.#lookAgainNextTurn();
    return !this.#isBeingRead;
  }

  #lookAgainNextTurn(): void {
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
    const audience = this.#audience;
    try {
      audience.review();
      while (this.#hasRoom()) {
        this.#phase = 'started';
        const item = this.#input.poll(this.#task.wake);
        if (item === WAIT) break;
        if (item === END) {
          this.#end(undefined);
          return;
        }
        if (audience.deliver(item)) this.#isBeingRead = true;
        audience.review();
      }
      audience.review();
    } catch (error) {
      this.#end({ error });
    }
  }

  #end(failure: Failure | undefined): void {
    this.#phase = 'ended';
    this.#failure = failure;
    this.#audience.admit();
    for (const { queue } of this.#audience.seats) {
      if (!this.#isReady) queue.readiness.abandon(failure);
      queue.end('done', failure);
    }
  }
}
