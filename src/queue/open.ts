import { isPending, WAIT, type Reader } from '../core/reader.js';
import { nextTurn } from '../core/host.js';
import { Timer } from '../core/timer.js';
import { TimeoutError } from '../core/errors.js';
import { callSite, needsCallerStack, withStackOf } from '../core/stack.js';
import type { Timeouts, IntakeSettings } from './options.js';
import type { Queue } from './queue.js';
import { type Valve, applyBackpressure, type Brake, valveOf } from './backpressure.js';
import { MAX_DELAY } from '../core/check.js';
import { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';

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

/** Fails `queue` when its source stays silent for too long. */
export function applyTimeouts(queue: Queue<unknown>, valve: Valve, timeouts: Timeouts): void {
  const site = callSite();
  let option: keyof Timeouts = 'firstEventTimeout';
  const timer = new Timer(() => {
    const error = new TimeoutError(timeouts[option], option, queue.packing.names);
    queue.end('timeout', { error: needsCallerStack(withStackOf(error, site)) });
  });
  queue.scope.onClose(valve.govern(timer));
  queue.scope.onClose(timer.stop);
  timer.set(timeouts[option]);
  queue.onArrival = () => {
    option = 'idleTimeout';
    timer.set(timeouts[option]);
  };
}

/** Makes the reader wait for a turn of the event loop after `limit` items that came at once. */
export function yieldEvery<Item>(source: Reader<Item>, limit: number): Reader<Item> {
  let streak = 0;
  let hasWaited = false;
  let turn: Promise<void> | undefined;
  return {
    runsNoCallbacks: source.runsNoCallbacks,
    poll(wake) {
      if (streak >= limit) {
        turn ??= nextTurn().then(() => {
          turn = undefined;
          streak = 0;
          wake();
        });
        return WAIT;
      }
      const item = source.poll(wake);
      if (!isPending(item) && !hasWaited) streak++;
      hasWaited = isPending(item);
      return item;
    },
  };
}
