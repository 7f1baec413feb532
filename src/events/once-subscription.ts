import type { Plan, Detach } from '../adapters/adapter.js';
import { OverflowError, ClosedError, listEvents, TimeoutError } from '../core/errors.js';
import { Fifo } from '../core/fifo.js';
import { isThenable, guard, type Callable } from '../core/functions.js';
import type { Failure } from '../core/reader.js';
import { bindContext } from '../core/task.js';
import { needsCallerStack, rejectWaiter } from '../core/stack.js';
import type { Event } from './event.js';
import { abortOf, watchAbort } from '../core/abort.js';
import { Timer } from '../core/timer.js';
import { Teardown } from '../core/teardown.js';
import { Subscription } from './subscription.js';
import type { Planned } from './names.js';

export interface Wait {
  readonly filter?: Filter | undefined;
  readonly onEmit?: ((item: Event) => unknown) | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly timeout?: number | undefined;
}

interface Waiter {
  readonly resolve: (item: Event) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * The run time of `once`. It stops listening inside the very `emit` that matches, so that a later error
 * is not its to hide. With an async filter, it may have stopped before it is settled.
 */
export class FirstEvent extends Subscription implements Sifted {
  readonly promise: Promise<Event>;
  readonly #onEmit: Wait['onEmit'];
  readonly #signal: AbortSignal | undefined;
  #filter: AsyncFilter | undefined;
  #isAttached = false;
  // Unset once it is settled.
  #waiter: Waiter | undefined;
  // Unset once it has stopped listening.
  #cleanups: Detach[] | undefined = [];
  #teardown: Teardown | undefined;
  #timer: Timer | undefined;
  #unwatch: (() => void) | undefined;

  constructor(planned: Planned, { filter, onEmit, signal, timeout = Infinity }: Wait) {
    super(planned);
    this.promise = new Promise((resolve, reject) => (this.#waiter = { resolve, reject }));
    this.#onEmit = onEmit;
    this.#signal = signal;
    this.#filter = filter && new AsyncFilter(filter, this);
    if (signal?.aborted) this.reject();
    else this.#start(timeout);
  }

  onClose(cleanup: Detach): void {
    if (this.#cleanups) this.#cleanups.push(cleanup);
    else this.#run(cleanup);
  }

  flush(): void {
    // It never pauses, and a loop that does has the source flushed before anyone hears of an ending.
  }

  resolve(item: Event): void {
    if (this.#signal?.aborted) this.reject();
    else this.#settle()?.resolve(item);
  }

  /** With no failure, the source has ended. An abort outranks either. The timeout covers letting go. */
  reject(failure?: Failure): void {
    const cause = abortOf(this.#signal) ?? failure;
    const reject = (): void => {
      const waiter = this.#settle();
      if (waiter) rejectWaiter(waiter, (cause ?? this.#teardown?.failure ?? this.#closed()).error);
    };
    this.#filter?.drop();
    this.#stopListening();
    const exit = this.#teardown?.exit;
    if (exit) void exit.then(reject);
    else reject();
  }

  protected hasEnded(): boolean {
    return !this.#cleanups;
  }

  protected listenerFor(name: PropertyKey): Callable {
    return (...args) => {
      const item = { event: name, args };
      if (this.#onEmit && this.#cleanups) this.#tell(this.#onEmit, item);
      if (!this.#cleanups) return;
      // An event that is replayed inside `on` waits until the rest has been subscribed.
      if (!this.#isAttached) this.#filter ??= new AsyncFilter(Boolean, this);
      if (this.#filter) this.#filter.add(item);
      else this.resolve(item);
    };
  }

  finish(failure?: Failure): void {
    if (!this.#cleanups) return;
    this.#stopListening();
    if (this.#filter) this.#filter.end(failure);
    else this.reject(failure);
  }

  #start(timeout: number): void {
    if (this.#signal) this.#unwatch = watchAbort(this.#signal, this.reject.bind(this, undefined));
    if (timeout < Infinity) this.#time(timeout);
    try {
      this.attach();
    } catch (error) {
      this.#settle();
      throw error;
    }
    this.#isAttached = true;
    this.#filter?.start();
  }

  #time(timeout: number): void {
    this.#timer = new Timer(() => {
      const waiter = this.#settle();
      const error = needsCallerStack(new TimeoutError(timeout, 'timeout', this.plan.names));
      if (waiter) rejectWaiter(waiter, error);
    });
    this.#timer.set(timeout);
  }

  #tell(onEmit: (item: Event) => unknown, item: Event): void {
    guard(
      () => onEmit(item),
      (error) => {
        this.finish({ error });
      },
    );
  }

  #closed(): Failure {
    const message = `The source ended before ${listEvents(this.plan.names) || 'the event'} came.`;
    return { error: needsCallerStack(new ClosedError(message, { event: this.lastEvent })) };
  }

  /** Releases everything, and gives who is to be told, if nobody has been. */
  #settle(): Waiter | undefined {
    const waiter = this.#waiter;
    this.#waiter = undefined;
    this.#filter?.drop();
    this.#timer?.stop();
    this.#unwatch?.();
    this.#stopListening();
    return waiter;
  }

  #stopListening(): void {
    const cleanups = this.#cleanups;
    this.#cleanups = undefined;
    if (cleanups) for (const cleanup of cleanups) this.#run(cleanup);
  }

  #run(cleanup: Detach): void {
    try {
      const result = cleanup();
      if (result) (this.#teardown ??= new Teardown()).track(result);
    } catch (error) {
      (this.#teardown ??= new Teardown()).failure ??= { error };
    }
  }
}

export type Filter = (item: Event) => unknown;

/** The wait that a sieve works for. */
export interface Sifted {
  readonly plan: Plan;
  resolve(item: Event): void;
  reject(failure?: Failure): void;
  /** Stops listening, which ends the sieve. */
  finish(failure: Failure): void;
}

const MAX_WAITING = 1_000_000;

/** Tries events on the `filter` of `once`, one at a time, in the context of the call. */
export class AsyncFilter {
  readonly #filter: Filter;
  readonly #wait: Sifted;
  readonly #waiting = new Fifo<Event>();
  // Also until `start`.
  #isTrying = true;
  #ending: { readonly failure: Failure | undefined } | undefined;

  constructor(filter: Filter, wait: Sifted) {
    this.#filter = bindContext(filter);
    this.#wait = wait;
  }

  start(): void {
    this.#isTrying = false;
    this.#tryAll();
  }

  add(item: Event): void {
    if (this.#waiting.size < MAX_WAITING) this.#waiting.push(item);
    else
      this.#wait.finish({
        error: needsCallerStack(new OverflowError(MAX_WAITING, this.#wait.plan.names)),
      });
    this.#tryAll();
  }

  /** The ending comes after the events that wait. */
  end(failure: Failure | undefined): void {
    this.#ending = { failure };
    this.#tryAll();
  }

  drop(): void {
    this.#waiting.clear();
  }

  #tryAll(): void {
    while (!this.#isTrying && this.#waiting.size > 0) this.#try(this.#waiting.shift());
    if (!this.#isTrying && this.#ending) this.#wait.reject(this.#ending.failure);
  }

  #try(item: Event): void {
    const decide = (passes: unknown): void => {
      this.#isTrying = false;
      if (passes) this.#wait.resolve(item);
    };
    const fail = (error: unknown): void => {
      this.#wait.reject({ error });
    };
    this.#isTrying = true;
    try {
      const answer = this.#filter(item);
      if (!isThenable(answer)) decide(answer);
      else
        Promise.resolve(answer).then((passes) => {
          decide(passes);
          this.#tryAll();
        }, fail);
    } catch (error) {
      fail(error);
    }
  }
}
