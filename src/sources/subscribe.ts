import { aFunction, checkOptions, rule, withRules, type Rules } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { pendingHandle, disposerOf, type Handle } from '../core/handle.js';
import { Scope } from '../core/scope.js';
import { withGracePeriod } from '../core/timer.js';
import { Flow } from '../flow/flow.js';
import { brakeFromPair, isPausable } from '../queue/backpressure.js';
import { openIntake } from '../queue/open.js';
import { intakeRules, resolveIntake, type IntakeOptions, type Pausable } from '../queue/options.js';
import { Queue } from '../queue/queue.js';

/**
 * What `subscribe` hands to its setup. Each member may be passed on as a callback.
 *
 * @example
 * ```ts
 * import { subscribe, type Sink } from 'emitloop';
 *
 * const greetings = subscribe(({ push }: Sink<string>) => push('hello'));
 * ```
 */
export interface Sink<T> {
  /** Adds an item. After the end it does nothing. */
  readonly push: (value: T) => void;
  /** Ends the loop, after the unread items. */
  readonly close: () => void;
  /** Throws `error` in the loop, after the unread items. */
  readonly fail: (error: unknown) => void;
}

/**
 * The options of `subscribe`.
 *
 * @example
 * ```ts
 * import { subscribe, type SubscribeOptions } from 'emitloop';
 *
 * const greetings = (options?: SubscribeOptions) =>
 *   subscribe<string>(({ push }) => push('hello'), options);
 * ```
 */
export interface SubscribeOptions extends IntakeOptions {
  /**
   * How to hold the source back at the water marks.
   * @default none
   */
  backpressure?: Pausable | undefined;
}

const rules: Rules = /* @__PURE__ */ withRules(intakeRules, {
  backpressure: /* @__PURE__ */ rule('{ pause, resume }', isPausable),
});

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a setup need not return
type MaybeCleanup = Handle | undefined | void;
/** The owner takes what must be undone without waiting for the setup. */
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

/** Runs `setup`, and hands its cleanup to the queue's owner, however early the queue ends. */
function connect<T>(queue: Queue<T>, setup: Setup<T>): void {
  const { scope } = queue;
  const own = (handle: unknown): void => {
    const undo = disposerOf(handle);
    if (undo) scope.onCloseAfterInners(undo);
  };
  const fail = (error: unknown): void => {
    // If the queue has ended already, the error reaches the reader through the exit.
    if (queue.hasEnded) scope.track(Promise.reject(error));
    queue.fail(error);
    queue.readiness.abandon({ error });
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

  const done = queue.readiness.expect();
  let running: Promise<void> | undefined = pending.then((handle) => {
    running = undefined;
    own(handle);
    done();
  }, fail);
  // A setup that has ended its own flow is waited for, and one that the reader has left for a moment.
  scope.onClose(({ isUrgent }) => {
    if (queue.reason === 'done') return running;
    return running && queue.reason === 'return' && !isUrgent ? withGracePeriod(running) : undefined;
  });
}

/** The run time of `subscribe`. */
export function openCallbacks<T>(setup: Setup<T>, options: SubscribeOptions): Driver<T> {
  const settings = resolveIntake(options);
  const pair = options.backpressure;
  const queue = new Queue<T>(new Scope(), settings);
  return openIntake(queue, settings, {
    source: pair ?? queue,
    brake: pair && brakeFromPair(pair),
    attach() {
      connect(queue, setup);
    },
  });
}

/**
 * Any callback API as a flow. `setup` starts it and returns the cleanup: a function, or an object
 * with `unsubscribe`, `remove`, `dispose` or `Symbol.dispose`. Both may be async. The cleanup runs
 * exactly once, and the loop's exit waits for it, unless `setup` itself is still running 250 ms later.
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
