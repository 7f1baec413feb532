import type { SignalOptions } from '../core/abort.js';
import { aBoolean, aFunction, aSignal, aSize, oneOf, refuse } from '../core/check.js';
import { resolveWork, type Progress, type WorkOptions, type WorkSettings } from './options.js';

export type ErrorMode = 'throw' | 'aggregate' | 'yield';

/**
 * The options of `mapConcurrent` and `flatMapConcurrent`. The type parameter `Item` is the type of
 * the items that `key` receives, and `Errors` is the type of `errors`. By default `Errors` leaves
 * out `'yield'`, because that value changes the type of the results.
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
   * The maximum number of items that are running, waiting for their key, or finished but not read.
   * At this limit, no further item is taken from the source. It must be at least `concurrency`.
   * @default twice `concurrency`
   */
  maxUnread?: number | undefined;
  /**
   * With `true`, the results are yielded in the order of the source. With `false`, they are yielded
   * as they finish.
   * @default true
   */
  ordered?: boolean | undefined;
  /**
   * What to do when an item fails. With `'throw'`, the loop throws the error in place of that
   * item's result, and the work whose results would come later is aborted or never starts. With
   * `'aggregate'`, the work continues, and the loop throws an `AggregateError` at the end. With
   * `'yield'`, the work continues, and the flow yields a `Settled` object for each success and each
   * failure.
   * @default 'throw'
   */
  errors?: Errors | undefined;
  /**
   * This function is called each time an item succeeds, or fails on its last attempt.
   * @default none
   */
  onProgress?: ((progress: Progress) => unknown) | undefined;
}

/**
 * The success or failure of one item, which the flow yields when `errors` is `'yield'`.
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
