import { aBoolean, aFunction, aSignal, aSize, oneOf, refuse } from '../core/check.js';
import type { SignalOptions } from '../intake/options.js';
import { checkWorkOptions, type Progress, type WorkOptions } from './options.js';

export type ErrorMode = 'throw' | 'aggregate' | 'yield';

export interface ConcurrentOptions<Errors extends ErrorMode = 'throw' | 'aggregate'>
  extends WorkOptions, SignalOptions {
  /**
   * Most items running, or finished but unread. It reads ahead up to this, from the call on.
   * @default twice `concurrency`
   */
  maxUnread?: number | undefined;
  /**
   * `false` gives results as they finish.
   * @default true
   */
  ordered?: boolean | undefined;
  /**
   * `'throw'` starts nothing after a failure, and throws it in its place in the order.
   * `'aggregate'` goes on, and throws an `AggregateError` at the end. `'yield'` gives each outcome
   * as a `Settled`.
   * @default 'throw'
   */
  errors?: Errors | undefined;
  /** Called each time an item succeeds or finally fails. */
  onProgress?: ((progress: Progress) => unknown) | undefined;
}

/**
 * An item's outcome, under `errors: 'yield'`.
 *
 * @example
 * ```ts
 * import type { Settled } from 'emitloop';
 *
 * const describe = (outcome: Settled<string, Response>) =>
 *   outcome.status === 'fulfilled' ? outcome.value.statusText : `${outcome.item} failed`;
 * ```
 */
export type Settled<Item, Value> =
  | { status: 'fulfilled'; value: Value; item: Item; index: number }
  | { status: 'rejected'; reason: unknown; item: Item; index: number };

export type Output<Item, Value, Errors> = Errors extends 'yield' ? Settled<Item, Value> : Value;

/** Checks the options, and gives `maxUnread`. */
export function checkConcurrentOptions(options: ConcurrentOptions<ErrorMode>): number {
  checkWorkOptions(options, {
    maxUnread: aSize,
    ordered: aBoolean,
    errors: oneOf('throw', 'aggregate', 'yield'),
    onProgress: aFunction,
    signal: aSignal,
  });
  const { concurrency, maxUnread = concurrency * 2 } = options;
  if (maxUnread < concurrency) {
    refuse('maxUnread', `at least "concurrency" (${concurrency})`, maxUnread, RangeError);
  }
  return maxUnread;
}
