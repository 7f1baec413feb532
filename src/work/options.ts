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
 * Counts of items. One that is tried again counts once.
 *
 * @example
 * ```ts
 * import type { Progress } from 'emitloop';
 *
 * const onProgress = ({ succeeded, total }: Progress) => console.log(`${succeeded} of ${total}`);
 * ```
 */
export interface Progress {
  started: number;
  succeeded: number;
  failed: number;
  /** Known where the source has a length. */
  total: number | undefined;
}

/**
 * What the option `rate` takes.
 *
 * @example
 * ```ts
 * import type { RateLimit } from 'emitloop';
 *
 * const tenASecond: RateLimit = { limit: 10, interval: 1000 };
 * ```
 */
export interface RateLimit {
  /** Most starts in any window. Required. */
  limit: number;
  /** The length of the window, in milliseconds. Required. */
  interval: number;
}

export interface WorkOptions<Item = never> {
  /** Most callbacks running at once. Required. */
  concurrency: number;
  /**
   * Milliseconds for each attempt. Then its `signal` aborts, it fails with `TimeoutError`, and its
   * slot and key are free again, whether or not the callback heeds the signal.
   * @default Infinity
   */
  timeout?: number | undefined;
  /**
   * Further attempts after a failure.
   * @default 0
   */
  retries?: number | undefined;
  /**
   * Whether a failure is worth another attempt. One that does not pass is final. Attempts count
   * from 1.
   * @default every failure is
   */
  retryIf?: ((error: unknown, attempt: number) => boolean) | undefined;
  /**
   * Milliseconds between attempts, or a function of the attempt that failed, from 1, and its error.
   * @default 0
   */
  retryDelay?: number | ((attempt: number, error: unknown) => number) | undefined;
  /**
   * No window of `interval` ms, wherever it begins, holds more than `limit` starts. Retries count.
   * @default no limit
   */
  rate?: RateLimit | undefined;
  /**
   * Items with the same key run one at a time, in order. One that waits for its key holds no slot.
   * Keys are compared as in a `Map`, and a promise is refused.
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

/** Refuses a promise from a callback whose answer is not awaited, and would so be misread. */
export function atOnce<Answer>(answer: Answer, name: string, expected: string): Answer {
  if (isThenable(answer)) refuse(name, expected, markHandled(Promise.resolve(answer)));
  return answer;
}

/** Checks the options, with `ownRules` for those that only the caller has. */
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
    key: key && ((item) => atOnce(key(item), 'key()', 'a key, and no promise')),
  };
}
