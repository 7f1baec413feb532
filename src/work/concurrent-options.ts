import type { SignalOptions } from '../core/abort.js';
import { aBoolean, aFunction, aSignal, aSize, oneOf, refuse } from '../core/check.js';
import { resolveWork, type Progress, type WorkOptions, type WorkSettings } from './options.js';

export type ErrorMode = 'throw' | 'aggregate' | 'yield';

/**
 * The options of `mapConcurrent` and `flatMapConcurrent`. `Item` is what `key` gets. `Errors` is what
 * `errors` may be: `'yield'` changes the type of the results, so it has to be asked for.
 *
 * @example
 * ```ts
 * import { mapConcurrent, type ConcurrentOptions } from 'emitloop';
 *
 * const lengths = (lines: string[], options: ConcurrentOptions<string>) =>
 *   mapConcurrent(lines, (line) => line.length, options);
 * ```
 */
export interface ConcurrentOptions<Item = unknown, Errors extends ErrorMode = 'throw' | 'aggregate'>
  extends WorkOptions<Item>, SignalOptions {
  /**
   * Most items running, waiting for their key, or finished but unread. It reads ahead up to this, from the call on.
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
  /**
   * Called each time an item succeeds or finally fails.
   * @default none
   */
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

/** `ConcurrentOptions` with the defaults filled in. */
export interface ConcurrentSettings<Item> {
  readonly work: WorkSettings<Item>;
  readonly maxUnread: number;
  readonly isOrdered: boolean;
  readonly errors: ErrorMode;
  readonly onProgress: ConcurrentOptions['onProgress'];
  readonly signal: AbortSignal | undefined;
}

export function resolveConcurrent<Item>(
  options: ConcurrentOptions<Item, ErrorMode>,
): ConcurrentSettings<Item> {
  const work = resolveWork(options, {
    maxUnread: aSize,
    ordered: aBoolean,
    errors: oneOf('throw', 'aggregate', 'yield'),
    onProgress: aFunction,
    signal: aSignal,
  });
  const { concurrency, maxUnread = concurrency * 2, ordered = true, errors = 'throw' } = options;
  if (maxUnread < concurrency) {
    refuse('maxUnread', `at least "concurrency" (${concurrency})`, maxUnread, RangeError);
  }
  const { onProgress, signal } = options;
  return { work, maxUnread, isOrdered: ordered, errors, onProgress, signal };
}
