// A bundler keeps every error class of a file, because of their computed static keys. This class has
// its own file so that a program which buffers no events, such as one with only a pool, goes without it.

import { hasCode, isInstance } from './brand.js';
import { listEvents } from './errors.js';

/**
 * The error for a source that emitted more items than `maxBuffered` allows before the loop could
 * read them. The loop receives the buffered items first, and then throws this error.
 *
 * @example
 * ```ts
 * import { OverflowError } from 'emitloop';
 *
 * const report = (error: unknown) => {
 *   if (error instanceof OverflowError) console.error(`${error.maxBuffered} items behind`);
 * };
 * ```
 */
export class OverflowError extends Error {
  override readonly name = 'OverflowError';
  /** Compare this code to recognise the error without importing its class. */
  readonly code = 'ERR_EMITLOOP_OVERFLOW';
  /** The limit that was exceeded. */
  declare readonly maxBuffered: number;

  constructor(maxBuffered: number, events: readonly PropertyKey[] = []) {
    const source = events.length > 0 ? ` ${listEvents(events)}` : '';
    super(
      `The loop fell ${maxBuffered} items behind${source}. Read faster, or set "overflow" or "maxBuffered".`,
    );
    this.maxBuffered = maxBuffered;
  }

  /** @internal */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return isInstance(this, OverflowError, value, hasCode('ERR_EMITLOOP_OVERFLOW'));
  }
}
