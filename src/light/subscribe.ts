import { aFunction, aSignal, aSize } from '../core/check.js';
import { Fifo } from '../core/fifo.js';
import { disposerOf, pendingHandle } from '../core/handle.js';
import { GRACE_PERIOD_MS } from '../core/timer.js';
import type { LightBufferOptions } from '../queue/options.js';
import type { SetupFunction, Sink } from '../sources/subscribe.js';
import type { Loop } from '../types/loop.js';
import { checkLightOptions } from './check.js';
import { LightLoop } from './loop.js';
import { LightQueue } from './queue.js';

/** Runs `setup`, and registers its cleanup, even if the queue has ended by then. */
function connect<T>(queue: LightQueue<T>, setup: (sink: Sink<T>) => unknown): void {
  let hasClosedItself = false;
  const own = (handle: unknown): void => {
    const undo = disposerOf(handle);
    if (undo) queue.onClose((exit) => exit?.after?.then(undo) ?? undo());
  };
  const fail = (error: unknown): void => {
    // If the queue has already ended, the error is reported as a failed cleanup.
    if (queue.hasEnded) queue.teardown.failure ??= { error };
    queue.fail(error);
  };

  let result: unknown;
  try {
    result = setup({
      push(value) {
        queue.push(value);
      },
      close() {
        hasClosedItself ||= !queue.hasEnded;
        queue.end();
      },
      fail(error) {
        queue.fail(error);
      },
    });
  } catch (error) {
    fail(error);
  }
  let running = pendingHandle(result)?.then((handle) => {
    running = undefined;
    own(handle);
  }, fail);
  if (!running) {
    own(result);
    return;
  }
  // The loop's exit waits for a pending setup that has closed its own loop. After an early exit, it
  // waits only for the grace period.
  queue.onClose((exit) => {
    if (hasClosedItself) return running;
    if (!running || !queue.isFinished || exit?.isUrgent) return undefined;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, GRACE_PERIOD_MS);
      void running?.then(resolve).then(() => {
        clearTimeout(timer);
      });
    });
  });
}

/**
 * Turns any callback API into a loop. The cleanup runs exactly once, however the loop ends, and the
 * loop waits for it before exiting. If `setup` is still running, `break` waits for at most 250 ms,
 * and the cleanup runs when `setup` returns it.
 *
 * @param setup A function that starts the API, and passes each item to `sink.push`. It returns the
 * cleanup: a function, or an object with `unsubscribe`, `remove`, `dispose` or `Symbol.dispose`.
 * Both `setup` and the cleanup may be async.
 * @param options The limit of the buffer, and a signal.
 * @returns A `Loop` of the pushed items.
 * @throws The error that is passed to `sink.fail`, or that `setup` or the cleanup throws.
 * @throws `OverflowError` if the buffer exceeds `maxBuffered`.
 * @throws `signal.reason` if the `signal` aborts.
 *
 * @example
 * ```ts
 * import { subscribe } from 'emitloop/light';
 *
 * const ticks = subscribe<number>(({ push }) => {
 *   const timer = setInterval(() => push(Date.now()), 100);
 *   return () => clearInterval(timer);
 * });
 * for await (const at of ticks) if (at > 0) break;
 * ```
 */
export function lightSubscribe<T>(
  setup: SetupFunction<T>,
  options: { [Key in keyof LightBufferOptions]: LightBufferOptions[Key] } = {},
): Loop<T> {
  aFunction(setup, 'setup');
  checkLightOptions(options, { signal: aSignal, maxBuffered: aSize });
  const queue = new LightQueue(options, new Fifo<T>());
  queue.start();
  if (!queue.hasEnded) connect(queue, setup);
  return new LightLoop(queue) as Loop<unknown> as Loop<T>;
}
