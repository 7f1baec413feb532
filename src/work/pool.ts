import { aCount, aFunction, aSize, oneOf } from '../core/check.js';
import { aggregate } from '../core/errors.js';
import { guard, type Callable } from '../core/functions.js';
import type { SignalOptions } from '../intake/options.js';
import { WAIT } from '../core/reader.js';
import { Channel } from '../coordination/channel.js';
import { Gate } from '../coordination/gate.js';
import { checkWorkOptions, type Progress, type WorkContext, type WorkOptions } from './options.js';
import { Scheduler } from './scheduler.js';

export interface PoolOptions extends WorkOptions {
  /**
   * Accepted items that may wait for a slot. Past that, `add` waits.
   * @default twice `concurrency`
   */
  maxQueued?: number | undefined;
}

export interface PoolEvents<Item, Result> {
  /** An item's first attempt is about to run. */
  start: (item: Item, index: number) => unknown;
  success: (value: Result, item: Item, index: number) => unknown;
  /** An item's last attempt has failed. */
  failure: (reason: unknown, item: Item, index: number) => unknown;
  /** Nothing is running or queued any more. */
  idle: () => unknown;
}

/**
 * Bounded concurrent work on items that are pushed, and whose results need no reader. A failure
 * that no listener heard is kept, and `close()` rejects with an `AggregateError` of them.
 *
 * @example
 * ```ts
 * import { Pool } from 'emitloop';
 *
 * const uploads = new Pool((body: string) => fetch('/logs', { method: 'POST', body }), {
 *   concurrency: 4,
 * });
 * for (const line of ['one', 'two']) await uploads.add(line);
 * await uploads.close();
 * ```
 */
export class Pool<Item, Result = unknown> {
  // Items are boxed, because `undefined` is one too.
  readonly #queue: Channel<[Item]>;
  readonly #scheduler: Scheduler<Item>;
  readonly #idle = new Gate();
  readonly #unheard: unknown[] = [];
  // Each list is replaced, never changed, so that a listener may add or remove others.
  readonly #listeners: Record<string, readonly unknown[]> = {
    start: [],
    success: [],
    failure: [],
    idle: [],
  };

  constructor(
    worker: (item: Item, context: WorkContext) => Result | PromiseLike<Result>,
    options: PoolOptions,
  ) {
    aFunction(worker, 'worker');
    checkWorkOptions(options, { maxQueued: aCount });
    this.#queue = new Channel({ capacity: options.maxQueued ?? options.concurrency * 2 });
    this.#idle.open();
    this.#scheduler = new Scheduler<Item>(
      {
        take: () => {
          const box = this.#queue.tryRead();
          if (box) return box[0];
          // Outside the scheduler's loop, so that a listener can add more.
          if (this.isIdle) queueMicrotask(this.#checkIdle);
          return WAIT;
        },
        run: ({ item }, attempt) => worker(item, attempt),
        onStart: ({ item, index }) => {
          this.#idle.reset();
          this.#emit('start', item, index);
        },
        onSettle: ({ status, result, item, index }) => {
          const name = status === 'fulfilled' ? 'success' : 'failure';
          if (!this.#emit(name, result, item, index) && name === 'failure') {
            this.#unheard.push(result);
          }
        },
      },
      options,
    );
  }

  /** Most workers running at once. Raising it starts queued items; lowering it stops none. */
  get concurrency(): number {
    return this.#scheduler.concurrency;
  }

  set concurrency(value: number) {
    aSize(value, 'concurrency');
    this.#scheduler.concurrency = value;
    this.#scheduler.fill();
  }

  /** Whether nothing is running or queued. */
  get isIdle(): boolean {
    return this.#scheduler.running.length + this.#queue.size === 0;
  }

  get progress(): Progress {
    return { ...this.#scheduler.progress };
  }

  /** Resolves once `item` is accepted. Rejects with `ClosedError` if the pool ends first. */
  add(item: Item, options?: SignalOptions): Promise<void> {
    const accepted = this.#queue.write([item], options);
    this.#scheduler.fill();
    return accepted;
  }

  /** Resolves when nothing is running or queued. Failures do not reject it. */
  onIdle(): Promise<void> {
    return this.#idle.wait();
  }

  /** Accepts no more, and finishes what was accepted. Rejects if any failure went unheard. */
  async close(): Promise<void> {
    this.#queue.close();
    await this.onIdle();
    if (this.#unheard.length) throw aggregate(this.#unheard);
  }

  /** Accepts no more, drops the queued items, and aborts the running workers' signals. */
  stop(reason?: unknown): void {
    this.#queue.close();
    while (this.#queue.tryRead());
    this.#scheduler.abort(reason);
    this.#checkIdle();
  }

  /** Adds a listener. If it throws or rejects, that counts as a failure that nobody heard. */
  on<Name extends keyof PoolEvents<Item, Result>>(
    event: Name,
    listener: PoolEvents<Item, Result>[Name],
  ): this {
    aFunction(listener, 'listener');
    this.#listeners[event] = [...this.#listenersOf(event), listener];
    return this;
  }

  /** Removes a listener. */
  off<Name extends keyof PoolEvents<Item, Result>>(
    event: Name,
    listener: PoolEvents<Item, Result>[Name],
  ): this {
    this.#listeners[event] = this.#listenersOf(event).filter((other) => other !== listener);
    return this;
  }

  #listenersOf(event: string): readonly unknown[] {
    oneOf(...Object.keys(this.#listeners))(event, 'event');
    return this.#listeners[event] as unknown[];
  }

  /** Gives whether anyone listened. */
  #emit(event: string, ...args: unknown[]): boolean {
    const listeners = this.#listeners[event] as Callable[];
    for (const listener of listeners) {
      guard(
        () => listener(...args),
        (error) => this.#unheard.push(error),
      );
    }
    return listeners.length > 0;
  }

  readonly #checkIdle = (): void => {
    if (!this.isIdle || this.#idle.isOpen) return;
    this.#idle.open();
    this.#emit('idle');
  };
}
