import type { Attempt } from '../core/attempt.js';
import type { Timer } from '../core/timer.js';
import type { Fifo } from '../core/fifo.js';
import type { Context } from '../core/host.js';
import type { Epoch } from '../core/source-state.js';

/** One item's way through the scheduler. It keeps its slot from its first attempt to its last. */
export interface Job<Item> {
  readonly item: Item;
  index: number;
  /** Only moves forward. A job that is `dropped` never settles. */
  status: 'waiting' | 'running' | 'fulfilled' | 'rejected' | 'dropped';
  /** The value or the reason. */
  result: unknown;
  /** The attempt that runs, or that gave the value. Unset between attempts. */
  attempt: Attempt | undefined;
  failures: number;
  /** Times the attempt, or the delay before the next. */
  timer: Timer | undefined;
  /** Its place among the running jobs. */
  slot: number;
  key: unknown;
  /** Where its next attempt is to run, if not in the scheduler's own context. */
  context: Context | undefined;
  /** When its source received the item. */
  epoch: Epoch | undefined;
  /** Unread output, where a job gives many values. */
  outputs: Fifo<{ readonly value: unknown; readonly epoch: Epoch }> | undefined;
}

export const newJob = <Item>(item: Item, index: number): Job<Item> => ({
  item,
  index,
  status: 'waiting',
  result: undefined,
  attempt: undefined,
  failures: 0,
  timer: undefined,
  slot: -1,
  key: undefined,
  context: undefined,
  epoch: undefined,
  outputs: undefined,
});

/** Whether it holds a slot. Any callback may change the answer. */
export const isRunning = (job: Job<unknown>): boolean => job.status === 'running';

/** Whether `attempt` is the one whose outcome counts. */
export const isCurrent = (job: Job<unknown>, attempt: Attempt): boolean =>
  job.attempt === attempt && job.status === 'running';
