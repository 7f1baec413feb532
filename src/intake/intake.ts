import { applyBackpressure, marksOf, valveOf, type Brake } from './backpressure.js';
import { MAX_DELAY } from '../core/check.js';
import { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import type { IntakeOptions } from './options.js';
import type { Queue } from './queue.js';
import type { Reader } from '../core/reader.js';
import { applyTimeouts } from './timeouts.js';
import { yieldEvery } from './yield-every.js';

/** A source that pushes, as the core sees it. */
export interface Intake<Item> {
  /** Loops with the same source share a pause. */
  readonly source: object;
  readonly brake?: Brake | undefined;
  readonly usualHighWaterMark?: number | undefined;
  /** An operator that reads the queue directly, and so runs inside the source's `emit`. */
  readonly through?: ((queue: Reader<Item>) => Reader<Item>) | undefined;
  /** Starts pushing into the queue, and tells `queue.defer` how to stop. */
  attach(): void;
}

/** Connects a source to its queue, with all that `options` ask for. */
export function openIntake<Item>(
  queue: Queue<Item>,
  options: IntakeOptions,
  intake: Intake<Item>,
): Driver<Item> {
  const { source, brake } = intake;
  const marks = marksOf(options, intake.usualHighWaterMark);
  const reader = options.yieldEvery
    ? yieldEvery(queue, options.yieldEvery)
    : (intake.through?.(queue) ?? queue);
  const driver = new Driver(reader, options.signal, !brake && !options.lazy);
  if (queue.ended) return driver;
  if (reader === queue) queue.driver = driver;
  // A loop that is abandoned after its source has ended must not stay on a long-lived signal.
  if (driver.unwatch && queue.driver) queue.defer(driver.unwatch);

  const start = (): void => {
    if ((options.firstEventTimeout ?? options.idleTimeout) !== undefined) {
      applyTimeouts(queue, valveOf(source), options);
    }
    if (brake) applyBackpressure(queue, valveOf(source), brake, marks);
    if (options.keepAlive) {
      const timer = setInterval(noop, MAX_DELAY);
      queue.defer(() => {
        clearInterval(timer);
      });
    }
    queue.report('subscribe');
    try {
      if (!queue.ended) intake.attach();
    } catch (error) {
      queue.fail(error);
      driver.unwatch?.();
      throw error;
    }
  };
  if (options.lazy) queue.start = start;
  else start();
  return driver;
}
