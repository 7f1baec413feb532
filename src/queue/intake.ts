import { MAX_DELAY } from '../core/check.js';
import { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { applyBackpressure, type Brake } from './backpressure.js';
import type { IntakeSettings } from './options.js';
import type { Queue } from './queue.js';
import { applyTimeouts } from './timeouts.js';
import { valveOf } from './valve.js';
import { yieldEvery } from './yield-every.js';

/** A source that pushes, as the intake sees it. */
export interface Intake {
  /** Loops with the same source share a pause. */
  readonly source: object;
  readonly brake: Brake | undefined;
  /** Starts pushing into the queue, and tells the queue's owner how to stop. */
  attach(): void;
}

function keepAlive({ scope }: Queue<unknown>): void {
  const timer = setInterval(noop, MAX_DELAY);
  scope.onClose(() => {
    clearInterval(timer);
  });
}

function start(queue: Queue<unknown>, settings: IntakeSettings, intake: Intake): void {
  const { source, brake } = intake;
  try {
    if (settings.timeouts) applyTimeouts(queue, valveOf(source), settings.timeouts);
    if (brake) applyBackpressure(queue, valveOf(source), brake, settings.marks);
    if (settings.keepsAlive) keepAlive(queue);
    queue.report('subscribe');
    if (!queue.hasEnded) intake.attach();
  } catch (error) {
    queue.fail(error);
    throw error;
  }
}

function startLater(queue: Queue<unknown>, settings: IntakeSettings, intake: Intake): void {
  const started = queue.readiness.expect();
  queue.start = () => {
    start(queue, settings, intake);
    started();
  };
}

/** Connects a source to its queue, with all that `settings` ask for. */
export function openIntake<Item>(
  queue: Queue<Item>,
  settings: IntakeSettings,
  intake: Intake,
): Driver<Item> {
  const { signal, isLazy } = settings;
  const reader = settings.yieldEvery ? yieldEvery(queue, settings.yieldEvery) : queue;
  if (isLazy || signal?.aborted) startLater(queue, settings, intake);
  queue.isPulled = !!intake.brake;
  if (signal ?? settings.timeouts) queue.scope.useTimeSlice();
  const driver = new Driver(reader, queue.scope, signal, queue);
  if (reader === queue) queue.driver = driver;
  if (!isLazy && !queue.hasEnded) start(queue, settings, intake);
  return driver;
}
