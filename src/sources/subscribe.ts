import { isPausable } from '../intake/backpressure.js';
import { aFunction, checkOptions, rule } from '../core/check.js';
import { isFunction, isThenable } from '../core/functions.js';
import { openIntake } from '../intake/intake.js';
import { intakeRules, type IntakeOptions, type Pausable } from '../intake/options.js';
import { Queue } from '../intake/queue.js';
import { Flow } from '../flow/flow.js';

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

export interface SubscribeOptions extends IntakeOptions {
  /** How to hold the source back at the water marks. */
  backpressure?: Pausable | undefined;
}

// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- a setup need not return
type MaybeCleanup = (() => unknown) | undefined | void;

/** Runs `setup`, and has the queue run its cleanup once, however early the queue ends. */
export function connect<T>(queue: Queue<T>, setup: (sink: Sink<T>) => unknown): void {
  let result: unknown;
  try {
    result = setup({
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
  } catch (error) {
    queue.fail(error);
    result = Promise.reject(error);
  }
  const cleanUp = (): unknown => isFunction(result) && result();
  let pending =
    isThenable(result) &&
    Promise.resolve(result).then(
      (cleanup) => {
        result = cleanup;
        pending = false;
      },
      (error: unknown) => {
        queue.fail(error);
        // If the queue had ended already, the error reaches the reader through the exit.
        throw error;
      },
    );
  queue.defer(() => (pending ? pending.then(cleanUp) : cleanUp()));
}

/**
 * Any callback API as a flow. `setup` starts it and returns the cleanup; both may be async. The
 * cleanup runs exactly once, and the loop's exit waits for it.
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
  checkOptions(options, { ...intakeRules, backpressure: rule('{ pause, resume }', isPausable) });
  const controls = options.backpressure;
  const queue = new Queue<T>(options);
  return Flow.over(
    openIntake(queue, options, {
      source: controls ?? queue,
      brake: controls && { controls },
      attach() {
        connect(queue, setup);
      },
    }),
  );
}
