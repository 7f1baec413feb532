import { eitherSignal } from '../core/abort.js';
import type { Closing } from '../core/closing.js';
import { Driver } from '../core/driver.js';
import { Fifo } from '../core/fifo.js';
import { nextTurn } from '../core/host.js';
import { Owner } from '../core/owner.js';
import { END, WAIT, type Failure, type Reader } from '../core/reader.js';
import { bindContext, Task } from '../core/schedule.js';
import type { Exit } from '../core/teardown.js';
import type { Marks } from '../intake/options.js';
import { Queue, type QueueSettings } from '../intake/queue.js';

export interface HubSettings extends QueueSettings {
  readonly replay: number;
  readonly signal: AbortSignal | undefined;
  readonly marks: Marks;
  /** Whether a slow loop loses items, in place of holding the source back. */
  readonly mayLose: boolean;
}

/**
 * The run time of `share`: it reads one source into a queue for each loop. Callbacks before the
 * hub run in the context of the call that made it.
 */
export class Hub<Item> {
  readonly #input: Driver<Item>;
  readonly #sourceSignal: AbortSignal | undefined;
  readonly #isLive: boolean;
  readonly #settings: HubSettings;
  readonly #loops = new Set<Queue<Item>>();
  // The loops that reached the high mark, and are not yet back at the low one.
  readonly #full = new Set<Queue<Item>>();
  readonly #history = new Fifo<Item>();
  readonly #task = new Task(() => {
    this.#pump();
  });
  readonly #pumpNow = bindContext<undefined, unknown>(() => {
    this.#pump();
  });
  // `unstarted` lasts a microtask, so that all the loops that start in one tick get the first item.
  #phase: 'unstarted' | 'idle' | 'pumping' | 'ended' = 'unstarted';
  #failure: Failure | undefined;
  // Whether a loop has asked for an item since the event loop last turned.
  #isBeingRead = false;
  #awaitsTurn = false;

  constructor(source: Driver<Item>, settings: HubSettings) {
    const owner = new Owner();
    this.#sourceSignal = source.traits.signal;
    this.#isLive = source.traits.isLive ?? false;
    this.#settings = settings;
    this.#input = new Driver(owner.own(source), owner, { signal: this.#signalFor(owner) });
    if (settings.signal) owner.giveTurns();
    this.#task.wake();
  }

  /** Starts a loop. */
  join(): Driver<Item> {
    this.#catchUp();
    const queue = this.#addQueue();
    const reader: Reader<Item> = {
      poll: (wake) => {
        this.#isBeingRead = true;
        if (owner.turns) input.owner.giveTurns(owner.turns);
        return queue.poll(wake);
      },
    };
    const queued = new Driver(reader, queue.owner, { isPlain: true });
    const input = this.#input;
    const owner = new Owner();
    owner.own({
      close: (closing) => this.#close(queue, closing),
      cancel: (ending) => queued.cancel(ending),
      get ready() {
        return input.ready;
      },
    });
    const signal = this.#signalFor(owner);
    return new Driver(queued, owner, { signal, isLive: this.#isLive, isPlain: true });
  }

  #signalFor(owner: Owner): AbortSignal | undefined {
    return eitherSignal(owner, this.#sourceSignal, this.#settings.signal);
  }

  #addQueue(): Queue<Item> {
    const { high, low } = this.#settings.marks;
    const queue = new Queue<Item>(new Owner(), this.#settings);
    this.#loops.add(queue);
    queue.onLevel = (unread) => {
      if (unread >= high) this.#full.add(queue);
      else if (unread <= low && this.#full.delete(queue)) this.#task.wake();
    };
    queue.owner.onClose((ending) => {
      this.#loops.delete(queue);
      this.#full.delete(queue);
      this.#task.wake();
      return this.#loops.size === 0 ? this.#input.cancel(ending) : undefined;
    });
    for (const item of this.#history.toArray()) queue.push(item);
    if (this.#phase === 'ended') queue.end('done', this.#failure);
    this.#task.wake();
    return queue;
  }

  /** A lone loop closes the source, and so gets all that the source has received. */
  #close(queue: Queue<Item>, closing: Closing): Exit {
    if (this.#loops.size === 1 && !queue.hasEnded) return this.#input.close(closing);
    if (this.#phase === 'unstarted') this.#phase = 'idle';
    this.#catchUp();
    queue.close();
    return undefined;
  }

  /** What a live source has given by now belongs to the loops that there are now. */
  #catchUp(): void {
    if (this.#isLive && this.#phase === 'idle') this.#pumpNow(undefined);
  }

  /**
   * The slowest loop sets the pace, or the fastest if loops may lose items. A live source does not
   * wait with no loop, nor for loops that may lose and are busy with I/O.
   */
  #hasRoom(): boolean {
    if (this.#loops.size === 0) return this.#isLive;
    if (!this.#settings.mayLose) return this.#full.size === 0;
    if (this.#full.size < this.#loops.size) return true;
    if (this.#isLive && this.#isBeingRead) this.#lookAgainNextTurn();
    return this.#isLive && !this.#isBeingRead;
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
    if (this.#phase === 'pumping' || this.#phase === 'ended') return;
    this.#phase = 'pumping';
    try {
      while (this.#hasRoom()) {
        const item = this.#input.poll(this.#task.wake);
        if (item === WAIT) break;
        if (item === END) {
          this.#end(undefined);
          return;
        }
        this.#deliver(item);
      }
      this.#phase = 'idle';
    } catch (error) {
      this.#end({ error });
    }
  }

  #deliver(item: Item): void {
    this.#history.push(item);
    if (this.#history.size > this.#settings.replay) this.#history.shift();
    for (const queue of this.#loops) {
      if (queue.isAwaited) this.#isBeingRead = true;
      queue.push(item);
    }
  }

  #end(failure: Failure | undefined): void {
    this.#phase = 'ended';
    this.#failure = failure;
    for (const queue of this.#loops) queue.end('done', failure);
  }
}
