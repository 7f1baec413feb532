import type { Attempt } from '../core/attempt.js';
import type { Timer } from '../core/timer.js';
import type { Fifo } from '../core/fifo.js';
import type { Context } from '../core/host.js';
import type { Epoch } from '../core/source-state.js';

/** A call of a pool's `add` or `run` whose promise is pending. */
export interface Caller {
  readonly resolve: (result: unknown) => void;
  readonly reject: (error: unknown) => void;
  /** Stops listening to the signal of the call. */
  readonly unwatch: (() => void) | undefined;
  /** `run` waits for the result of the job, and `add` only until the job is accepted. */
  readonly until: 'acceptance' | 'result';
}

/** The state of one item in the scheduler. A job keeps its slot from its first attempt to its last. */
export interface Job<Item> {
  readonly item: Item;
  index: number;
  /** The status only moves forward. A job that is `dropped` never settles. */
  status: 'new' | 'queued' | 'running' | 'fulfilled' | 'rejected' | 'dropped';
  /** The value of a fulfilled job, or the error of a rejected job. */
  result: unknown;
  /** The attempt that is running or that returned the value. It is unset between attempts. */
  attempt: Attempt | undefined;
  failures: number;
  /** The timer for the attempt's timeout, or for the delay before a retry. */
  timer: Timer | undefined;
  /** The job's position in the backlog's heap, and later in the array of running jobs. */
  position: number;
  priority: number;
  key: unknown;
  /** The jobs that have the same key form a linked list, in which only the first job may run. */
  previous: Job<Item> | undefined;
  next: Job<Item> | undefined;
  caller: Caller | undefined;
  /** The async context for the job's next step. If it is unset, the current context is used. */
  context: Context | undefined;
  /** The epoch in which the source received the item. It is unset once the job has been read. */
  epoch: Epoch | undefined;
  /** The buffered values of a job of `flatMapConcurrent`. */
  outputs: Fifo<{ readonly value: unknown; readonly epoch: Epoch }> | undefined;
}

export const newJob = <Item>(item: Item, index: number): Job<Item> => ({
  item,
  index,
  status: 'new',
  result: undefined,
  attempt: undefined,
  failures: 0,
  timer: undefined,
  position: -1,
  priority: 0,
  key: undefined,
  previous: undefined,
  next: undefined,
  caller: undefined,
  context: undefined,
  epoch: undefined,
  outputs: undefined,
});

/** Returns whether the job has a slot. Any user callback may change the answer. */
export const isRunning = (job: Job<unknown>): boolean => job.status === 'running';

/** Returns `false` for an attempt that timed out or was aborted, whose outcome is ignored. */
export const isCurrent = (job: Job<unknown>, attempt: Attempt): boolean =>
  job.attempt === attempt && job.status === 'running';
