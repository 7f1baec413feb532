import { aCount, aDelay, aSize, checkOptions, type Rules } from '../core/check.js';
import { isFunction } from '../core/functions.js';

/**
 * What a callback is told beside its item.
 *
 * @example
 * ```ts
 * import type { WorkContext } from 'emitloop';
 *
 * const download = (url: string, { signal }: WorkContext) => fetch(url, { signal });
 * ```
 */
export interface WorkContext {
  /** The item's place in the input, from 0. */
  readonly index: number;
  /** Aborts when this attempt times out, or when its result is no longer wanted. */
  readonly signal: AbortSignal;
}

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

export interface WorkOptions {
  /** Most callbacks running at once. */
  concurrency: number;
  /**
   * Milliseconds for each attempt. Then its `signal` aborts, it fails with `TimeoutError`, and its
   * slot is free again, whether or not the callback heeds the signal.
   */
  timeout?: number | undefined;
  /**
   * Further attempts after a failure.
   * @default 0
   */
  retries?: number | undefined;
  /**
   * Milliseconds between attempts, or a function of the number of the attempt that failed, from 1.
   * @default 0
   */
  retryDelay?: number | ((attempt: number) => number) | undefined;
}

export function checkWorkOptions(options: WorkOptions, own: Rules): void {
  checkOptions(options, {
    concurrency: aSize,
    timeout: aDelay,
    retries: aCount,
    retryDelay: (value, name) => {
      if (!isFunction(value)) aDelay(value, name);
    },
    ...own,
  });
  aSize(options.concurrency, 'concurrency');
}
