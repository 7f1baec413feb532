import { hasCode, isInstance } from './brand.js';
import { show } from './check.js';
import { aggregateError } from './host.js';

/** `"a"`, or `"a" or "b"`. */
export const listEvents = (events: readonly PropertyKey[]): string => events.map(show).join(' or ');

/**
 * The error for an event, a read or an attempt at concurrent work that took longer than its time
 * limit.
 *
 * @example
 * ```ts
 * import { TimeoutError } from 'emitloop';
 *
 * const report = (error: unknown) => {
 *   if (error instanceof TimeoutError) console.error(`${error.option}: ${error.timeout} ms`);
 * };
 * ```
 */
export class TimeoutError extends Error {
  override readonly name = 'TimeoutError';
  /** Compare this code to recognise the error without importing its class. */
  readonly code = 'ERR_EMITLOOP_TIMEOUT';
  /** The time limit, in milliseconds. */
  declare readonly timeout: number;
  /** The name of the option that set the limit. */
  declare readonly option: 'timeout' | 'firstEventTimeout' | 'idleTimeout';

  constructor(
    timeout: number,
    option: TimeoutError['option'] = 'timeout',
    events: readonly PropertyKey[] = [],
  ) {
    const wait = events.length > 0 ? ` while waiting for ${listEvents(events)}` : '';
    super(`The "${option}" of ${timeout} ms ran out${wait}.`);
    this.timeout = timeout;
    this.option = option;
  }

  /** @internal */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return isInstance(this, TimeoutError, value, hasCode('ERR_EMITLOOP_TIMEOUT'));
  }
}

/**
 * The error for a call such as `once`, `read`, `write` or `add`, if its source, channel or pool
 * ended first. Its `cause` is the error of a failed channel, or the reason that was passed to
 * `pool.stop()`.
 *
 * @example
 * ```ts
 * import { Channel, ClosedError } from 'emitloop';
 *
 * const jobs = new Channel<string>();
 * jobs.close();
 * await jobs.write('late').catch((error: unknown) => error instanceof ClosedError); // true
 * ```
 */
export class ClosedError extends Error {
  override readonly name = 'ClosedError';
  /** Compare this code to recognise the error without importing its class. */
  readonly code = 'ERR_EMITLOOP_CLOSED';
  /** The name of the `doneOn` event that ended the source, for `once`, `read` and `expect`. */
  declare readonly event: PropertyKey | undefined;
  /** The arguments of that event, such as the code and the reason of a WebSocket's `'close'`. */
  declare readonly args: readonly unknown[] | undefined;

  constructor(
    message = 'It is closed.',
    details?: {
      cause?: unknown;
      event?: PropertyKey | undefined;
      args?: readonly unknown[] | undefined;
    },
  ) {
    super(message, details);
    this.event = details?.event;
    this.args = details?.args;
  }

  /** @internal */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return isInstance(this, ClosedError, value, hasCode('ERR_EMITLOOP_CLOSED'));
  }
}

export const aggregate = (errors: unknown[]): AggregateError =>
  aggregateError(errors, `${errors.length} of the items failed.`);
