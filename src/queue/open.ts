// Connects a source to its queue, and applies the options that act on arriving items.

import { MAX_DELAY } from '../core/check.js';
import { Driver } from '../core/driver.js';
import { TimeoutError } from '../core/errors.js';
import { noop } from '../core/functions.js';
import { nextTurn } from '../core/host.js';
import { isPending, WAIT, type Reader } from '../core/reader.js';
import { callSite, needsCallerStack, withStackOf } from '../core/stack.js';
import { Timer } from '../core/timer.js';
import { applyBackpressure, sharedPauseOf, type PauseControl } from './backpressure.js';
import { marksOf, type QueueOptions } from './options.js';
import type { Queue } from './queue.js';

/** The code that pushes items into a queue. */
export interface Producer {
  /** Queues that have the same source share one pause. */
  readonly source: object;
  /** This is `undefined` if the source is never to be paused. */
  readonly control: PauseControl | undefined;
  /** The default `highWaterMark` for this source, if it differs from the general default. */
  readonly highWaterMark?: number | undefined;
  /** Starts pushing into the queue, and registers its cleanup with the queue's scope. */
  attach(): void;
}

type Timeouts = Record<'firstEventTimeout' | 'idleTimeout', number>;

/**
 * Starts `producer`, at once or at the first read, and returns the driver that reads `queue`. All
 * options are read before it returns, so later changes to the user's object have no effect.
 */
export function openQueue<Item>(
  queue: Queue<Item>,
  options: QueueOptions,
  producer: Producer,
): Driver<Item> {
  const { signal, lazy, keepAlive, yieldEvery } = options;
  const { firstEventTimeout = Infinity, idleTimeout = Infinity } = options;
  const { source, control } = producer;
  const marks = marksOf(options, producer.highWaterMark);
  const hasTimeout = firstEventTimeout < Infinity || idleTimeout < Infinity;

  const start = (): void => {
    try {
      if (hasTimeout) applyTimeouts(queue, source, { firstEventTimeout, idleTimeout });
      if (control) applyBackpressure(queue, sharedPauseOf(source), control, marks);
      if (keepAlive) keepProcessAlive(queue);
      queue.trace('subscribe');
      if (!queue.hasEnded) producer.attach();
    } catch (error) {
      queue.fail(error);
      throw error;
    }
  };

  const reader = yieldEvery ? yieldingEvery(queue, yieldEvery) : queue;
  // With an aborted signal the producer never starts, and `ready` has to reject.
  if (lazy || signal?.aborted) {
    const markReady = queue.delayReady();
    queue.start = () => {
      start();
      markReady();
    };
  }
  queue.canPauseSource = !!control;
  if (signal ?? hasTimeout) queue.scope.useTimeSlice();
  const driver = new Driver(reader, queue.scope, signal, queue);
  if (reader === queue) queue.driver = driver;
  if (!lazy && !queue.hasEnded) start();
  return driver;
}

function keepProcessAlive({ scope }: Queue<unknown>): void {
  const timer = setInterval(noop, MAX_DELAY);
  scope.onClose(() => {
    clearInterval(timer);
  });
}

/** Fails `queue` when its source stays silent for too long. */
function applyTimeouts(queue: Queue<unknown>, source: object, timeouts: Timeouts): void {
  const site = callSite();
  let option: keyof Timeouts = 'firstEventTimeout';
  const timer = new Timer(() => {
    const error = new TimeoutError(timeouts[option], option, queue.buffer.names);
    queue.end('timeout', { error: needsCallerStack(withStackOf(error, site)) });
  });
  queue.scope.onClose(sharedPauseOf(source).addTimer(timer));
  queue.scope.onClose(timer.stop);
  timer.set(timeouts[option]);
  queue.onArrival = () => {
    option = 'idleTimeout';
    timer.set(timeouts[option]);
  };
}

/** Waits for a turn of the event loop after every `limit` items that were read without waiting. */
function yieldingEvery<Item>(source: Reader<Item>, limit: number): Reader<Item> {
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
