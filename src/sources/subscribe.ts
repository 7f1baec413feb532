import { aFunction, checkOptions, rule, withRules, type Rules } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { disposerOf, pendingHandle, type Handle } from '../core/handle.js';
import { Scope } from '../core/scope.js';
import { withGracePeriod } from '../core/timer.js';
import { Flow } from '../flow/flow.js';
import { controlFromPair, isPausable } from '../queue/backpressure.js';
import { openQueue } from '../queue/open.js';
import { queueRules, type Pausable, type QueueOptions } from '../queue/options.js';
import { Queue } from '../queue/queue.js';

/**
 * The object that `subscribe` passes to its `setup` function. Its functions do not use `this`, so
 * you can pass them as callbacks.
 *
 * @example
 * ```ts
 * import { subscribe, type Sink } from 'emitloop';
 *
 * const greetings = subscribe(({ push }: Sink<string>) => push('hello'));
 * ```
 */
export interface Sink<T> {
  /** Adds an item to the flow. It does nothing once the flow has ended. */
  readonly push: (value: T) => void;
  /** Ends the flow. The buffered items are still delivered. */
  readonly close: () => void;
  /** Fails the flow. The loop receives the buffered items, and then throws `error`. */
  readonly fail: (error: unknown) => void;
}

/**
 * The options of `subscribe`. It does not take the options of `iterate` that concern an emitter or
 * its events, such as `doneOn`, `stop`, `filter` and `onEmit`. To skip an item, do not push it.
 *
 * @example
 * ```ts
 * import { subscribe, type SubscribeOptions } from 'emitloop';
 *
 * const greetings = (options?: SubscribeOptions) =>
 *   subscribe<string>(({ push }) => push('hello'), options);
 * ```
 */
export interface SubscribeOptions extends QueueOptions {
  /**
   * The functions that pause the source at `highWaterMark` and resume it at `lowWaterMark`.
   * @default none
   */
  backpressure?: Pausable | undefined;
}

const rules: Rules = /* @__PURE__ */ withRules(queueRules, {
  backpressure: /* @__PURE__ */ rule('{ pause, resume }', isPausable),
});

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a setup need not return
type MaybeCleanup = Handle | undefined | void;
export type SetupFunction<T> = (sink: Sink<T>) => MaybeCleanup | PromiseLike<MaybeCleanup>;
/** A setup can register cleanups with `scope` that must run even if the setup is still pending. */
type Setup<T> = (sink: Sink<T>, scope: Scope) => unknown;

const sinkOf = <T>(queue: Queue<T>): Sink<T> => ({
  push(value) {
    queue.push(value);
  },
  close() {
    queue.end('done');
  },
  fail(error) {
    queue.fail(error);
  },
});

/** Runs `setup`, and registers its cleanup with the queue's scope, even if the queue has ended. */
function connect<T>(queue: Queue<T>, setup: Setup<T>): void {
  const { scope } = queue;
  const own = (handle: unknown): void => {
    const undo = disposerOf(handle);
    if (undo) scope.onCloseAfterInners(undo);
  };
  const fail = (error: unknown): void => {
    // If the queue has already ended, the error is reported as a failed cleanup.
    if (queue.hasEnded) scope.track(Promise.reject(error));
    queue.fail(error);
    queue.rejectReady({ error });
  };

  scope.expectCleanup();
  let result: unknown;
  try {
    result = setup(sinkOf(queue), scope);
  } catch (error) {
    fail(error);
  }
  const pending = pendingHandle(result);
  if (!pending) {
    own(result);
    return;
  }

  const done = queue.delayReady();
  let running: Promise<void> | undefined = pending.then((handle) => {
    running = undefined;
    own(handle);
    done();
  }, fail);
  // The loop's exit waits for a pending setup that has closed its own flow. After an early exit, it
  // waits only for the grace period.
  scope.onClose(({ isUrgent }) => {
    if (queue.reason === 'done') return running;
    return running && queue.reason === 'return' && !isUrgent ? withGracePeriod(running) : undefined;
  });
}

/** The run time of `subscribe`. */
export function openCallbacks<T>(setup: Setup<T>, options: SubscribeOptions): Driver<T> {
  const pair = options.backpressure;
  const queue = new Queue<T>(new Scope(), options);
  return openQueue(queue, options, {
    source: pair ?? queue,
    control: pair && controlFromPair(pair),
    attach() {
      connect(queue, setup);
    },
  });
}

/**
 * Turns any callback API into a flow. The cleanup runs exactly once, however the flow ends, and the
 * loop waits for it before exiting. If `setup` is still running, `break` waits for at most 250 ms,
 * and the cleanup runs when `setup` returns it.
 *
 * @param setup A function that starts the API, and passes each item to `sink.push`. It returns the
 * cleanup: a function, or an object with `unsubscribe`, `remove`, `dispose` or `Symbol.dispose`.
 * Both `setup` and the cleanup may be async.
 * @param options The limits of the buffer, timeouts and a signal.
 * @returns A flow of the pushed items.
 * @throws The error that is passed to `sink.fail`, or that `setup` or the cleanup throws.
 * @throws `OverflowError` if the buffer exceeds `maxBuffered`, unless `overflow` drops items.
 * @throws `TimeoutError` if `firstEventTimeout` or `idleTimeout` passes.
 * @throws `signal.reason` if the `signal` aborts.
 *
 * @example
 * ```ts
 * import { subscribe } from 'emitloop';
 *
 * const ticks = subscribe<number>(({ push }) => {
 *   const timer = setInterval(() => push(Date.now()), 1000);
 *   return () => clearInterval(timer);
 * });
 * for await (const at of ticks.take(3)) console.log(at);
 * ```
 */
export function subscribe<T>(
  setup: (sink: Sink<T>) => MaybeCleanup | PromiseLike<MaybeCleanup>,
  options: SubscribeOptions = {},
): Flow<T> {
  aFunction(setup, 'setup');
  checkOptions(options, rules);
  return Flow.over(openCallbacks<T>((sink) => setup(sink), options));
}
