import {
  aCount,
  aDelay,
  aFunction,
  aSize,
  checkOptions,
  MAX_DELAY,
  refuse,
  type Rules,
} from '../core/check.js';
import { isFunction, isThenable, markHandled } from '../core/functions.js';

/**
 * The number of items that have started, succeeded and failed. A retried item is counted once.
 *
 * @example
 * ```ts
 * import type { Progress } from 'emitloop';
 *
 * const onProgress = ({ succeeded, total }: Progress) => console.log(`${succeeded} of ${total}`);
 * ```
 */
export interface Progress {
  /** The number of items whose first attempt has started. */
  started: number;
  /** The number of items that have succeeded. */
  succeeded: number;
  /** The number of items whose last attempt has failed. */
  failed: number;
  /** The `length` or `size` of the source, or `undefined` if the source has neither. */
  total: number | undefined;
}

/**
 * The value of the `rate` option.
 *
 * @example
 * ```ts
 * import type { RateLimit } from 'emitloop';
 *
 * const tenASecond: RateLimit = { limit: 10, interval: 1000 };
 * ```
 */
export interface RateLimit {
  /**
   * The maximum number of attempts that start in any period of `interval` milliseconds. Required.
   */
  limit: number;
  /** The length of the period, in milliseconds. It must be finite. Required. */
  interval: number;
}

export interface WorkOptions<Item = never> {
  /** The maximum number of callbacks that run at once. Required. */
  concurrency: number;
  /**
   * The time limit of each attempt, in milliseconds. At the limit, the attempt's `signal` aborts and
   * the attempt fails with `TimeoutError`, even if the callback ignores the signal and runs on.
   * @default Infinity
   */
  timeout?: number | undefined;
  /**
   * The maximum number of times that a failed item is tried again.
   * @default 0
   */
  retries?: number | undefined;
  /**
   * Return `false` to fail the item without a retry. The first attempt has the number 1.
   * @default every failure is retried
   */
  retryIf?: ((error: unknown, attempt: number) => boolean) | undefined;
  /**
   * The delay before a retry, in milliseconds. You can also pass a function that returns the delay.
   * It receives the number and the error of the failed attempt.
   * @default 0
   */
  retryDelay?: number | ((attempt: number, error: unknown) => number) | undefined;
  /**
   * At most `limit` attempts start in any period of `interval` milliseconds. Retries are counted too.
   * @default no limit
   */
  rate?: RateLimit | undefined;
  /**
   * A function that returns the key of an item. Items with the same key run one at a time, in
   * order. An item that waits for its key does not count towards `concurrency`. Keys are compared
   * as in a `Map`. Returning a promise causes a `TypeError`.
   * @default none
   */
  key?: ((item: Item) => unknown) | undefined;
}

/** `WorkOptions` with the defaults filled in. */
export interface WorkSettings<Item> {
  readonly concurrency: number;
  readonly timeout: number;
  readonly retries: number;
  readonly retryIf: WorkOptions['retryIf'];
  readonly retryDelay: NonNullable<WorkOptions['retryDelay']>;
  readonly rate: RateLimit | undefined;
  readonly key: WorkOptions<Item>['key'];
}

const workRules: Rules = {
  concurrency: aSize,
  timeout: aDelay,
  retries: aCount,
  retryIf: aFunction,
  retryDelay(value, name) {
    if (!isFunction(value)) aDelay(value, name);
  },
  rate(value, name) {
    checkOptions(value, { limit: aSize, interval: aDelay }, name);
    const { limit, interval } = value as RateLimit;
    aSize(limit, 'limit');
    aDelay(interval, 'interval');
    if (interval === Infinity) refuse('interval', `0 to ${MAX_DELAY} ms`, interval, RangeError);
  },
  key: aFunction,
};

/** Throws if a callback whose result is not awaited has returned a promise. */
export function refusePromise<Value>(value: Value, name: string, expected: string): Value {
  if (isThenable(value)) refuse(name, expected, markHandled(Promise.resolve(value)));
  return value;
}

/** Checks the options and fills in the defaults. `ownRules` has the other options of the caller. */
export function resolveWork<Item>(options: WorkOptions<Item>, ownRules: Rules): WorkSettings<Item> {
  checkOptions(options, { ...workRules, ...ownRules });
  const { concurrency, timeout = Infinity, retries = 0, retryIf, retryDelay = 0, key } = options;
  aSize(concurrency, 'concurrency');
  return {
    concurrency,
    timeout,
    retries,
    retryIf,
    retryDelay,
    rate: options.rate,
    key: key && ((item) => refusePromise(key(item), 'key()', 'a key, and no promise')),
  };
}
