import type { Detach } from '../adapters/adapter.js';
import { abortOf, watchAbort } from '../core/abort.js';
import { ClosedError, TimeoutError } from '../core/errors.js';
import { Fifo } from '../core/fifo.js';
import { guard, isThenable, type Callable } from '../core/functions.js';
import { OverflowError } from '../core/overflow-error.js';
import type { Failure } from '../core/reader.js';
import { needsCallerStack, rejectWaiter } from '../core/stack.js';
import { bindContext } from '../core/task.js';
import { Teardown } from '../core/teardown.js';
import { Timer } from '../core/timer.js';
import type { Event, EventCallback } from './event.js';
import { endedMessage, type PlanOptions } from './names.js';
import { BaseSubscription } from './subscription.js';

/** The options of `once`, after they have been checked. */
interface Options extends PlanOptions {
  readonly filter?: EventCallback | undefined;
  readonly onEmit?: EventCallback | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly timeout?: number | undefined;
}

interface Waiter {
  readonly resolve: (item: Event) => void;
  readonly reject: (error: unknown) => void;
}

/**
 * The run time of `once`. It stops listening inside the `emit` that matches, so that its `'error'`
 * listener cannot hide a later error. With an async filter, it may stop listening before its
 * promise settles.
 */
export class OnceSubscription extends BaseSubscription {
  readonly promise: Promise<Event>;
  readonly #onEmit: EventCallback | undefined;
  readonly #signal: AbortSignal | undefined;
  #filter: AsyncFilter | undefined;
  #isAttached = false;
  // This becomes `undefined` once the promise has settled.
  #waiter: Waiter | undefined;
  // This becomes `undefined` once the subscription has stopped listening.
  #cleanups: Detach[] | undefined = [];
  #teardown: Teardown | undefined;
  #timer: Timer | undefined;
  #unwatch: (() => void) | undefined;

  constructor(source: unknown, names: unknown, options: Options) {
    super(source, names, options);
    const { filter, onEmit, signal, timeout = Infinity } = options;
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
    // `once` never pauses its source. A loop that does pause it flushes it before any ending.
  }

  resolve(item: Event): void {
    if (this.#signal?.aborted) this.reject();
    else this.#settle()?.resolve(item);
  }

  /**
   * Rejects with the abort reason if there is one, else with `failure`, else with a `ClosedError`.
   * It first waits for the listeners to be removed, and the timeout still applies during that wait.
   */
  reject(failure?: Failure): void {
    const cause = abortOf(this.#signal) ?? failure;
    const reject = (): void => {
      const waiter = this.#settle();
      if (!waiter) return;
      rejectWaiter(waiter, (cause ?? this.#teardown?.failure ?? this.#closedFailure()).error);
    };
    this.#filter?.clear();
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
      if (this.#onEmit && this.#cleanups) this.#callOnEmit(this.#onEmit, item);
      if (!this.#cleanups) return;
      // An event that is replayed inside `on` is deferred until all listeners have been added.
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
    if (timeout < Infinity) this.#startTimer(timeout);
    try {
      this.attach();
    } catch (error) {
      this.#settle();
      throw error;
    }
    this.#isAttached = true;
    this.#filter?.start();
  }

  #startTimer(timeout: number): void {
    this.#timer = new Timer(() => {
      const waiter = this.#settle();
      const error = needsCallerStack(new TimeoutError(timeout, 'timeout', this.plan.names));
      if (waiter) rejectWaiter(waiter, error);
    });
    this.#timer.set(timeout);
  }

  #callOnEmit(onEmit: EventCallback, item: Event): void {
    guard(
      () => onEmit(item),
      (error) => {
        this.finish({ error });
      },
    );
  }

  #closedFailure(): Failure {
    const message = endedMessage(this.plan.names);
    return { error: needsCallerStack(new ClosedError(message, this.lastEvent)) };
  }

  /** Cleans up, and returns the waiter unless the promise has already been settled. */
  #settle(): Waiter | undefined {
    const waiter = this.#waiter;
    this.#waiter = undefined;
    this.#filter?.clear();
    this.#timer?.stop();
    this.#unwatch?.();
    this.#stopListening();
    return waiter;
  }

  #stopListening(): void {
    const cleanups = this.#cleanups;
    this.#cleanups = undefined;
    if (!cleanups) return;
    for (const cleanup of cleanups) this.#run(cleanup);
    this.plan.adapter.onLeave?.();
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

const MAX_WAITING = 1_000_000;

/** Runs the `filter` of `once` on one event at a time, in the async context that called `once`. */
class AsyncFilter {
  readonly #filter: EventCallback;
  readonly #subscription: OnceSubscription;
  readonly #waiting = new Fifo<Event>();
  // This starts as `true`, so that no event is tested before `start()`.
  #isBusy = true;
  #ending: { readonly failure: Failure | undefined } | undefined;

  constructor(filter: EventCallback, subscription: OnceSubscription) {
    this.#filter = bindContext(filter);
    this.#subscription = subscription;
  }

  start(): void {
    this.#isBusy = false;
    this.#testAll();
  }

  add(item: Event): void {
    if (this.#waiting.size < MAX_WAITING) {
      this.#waiting.push(item);
    } else {
      const error = new OverflowError(MAX_WAITING, this.#subscription.plan.names);
      this.#subscription.finish({ error: needsCallerStack(error) });
    }
    this.#testAll();
  }

  /** Rejects the subscription, once all waiting events have failed the filter. */
  end(failure: Failure | undefined): void {
    this.#ending = { failure };
    this.#testAll();
  }

  clear(): void {
    this.#waiting.clear();
  }

  #testAll(): void {
    while (!this.#isBusy && this.#waiting.size > 0) this.#test(this.#waiting.shift());
    if (!this.#isBusy && this.#ending) this.#subscription.reject(this.#ending.failure);
  }

  #test(item: Event): void {
    const decide = (passes: unknown): void => {
      this.#isBusy = false;
      if (passes) this.#subscription.resolve(item);
    };
    const fail = (error: unknown): void => {
      this.#subscription.reject({ error });
    };
    this.#isBusy = true;
    try {
      const result = this.#filter(item);
      if (!isThenable(result)) decide(result);
      else
        Promise.resolve(result).then((passes) => {
          decide(passes);
          this.#testAll();
        }, fail);
    } catch (error) {
      fail(error);
    }
  }
}
