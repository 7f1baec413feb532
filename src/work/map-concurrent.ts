import type { WorkContext } from '../core/attempt.js';
import type { Flow } from '../flow/flow.js';
import type { Streamable } from '../types/streamable.js';
import type { ConcurrentOptions, ErrorMode, Output } from './concurrent-options.js';
import { Results } from './results.js';

/**
 * Runs `callback` for up to `concurrency` items of a source at once, and returns a flow of the
 * results. The work starts as soon as you call this function, and reads ahead up to `maxUnread`.
 *
 * @example
 * ```ts
 * import { mapConcurrent } from 'emitloop';
 *
 * declare const urls: string[];
 *
 * const pages = mapConcurrent(urls, (url, { signal }) => fetch(url, { signal }), { concurrency: 8 });
 * for await (const page of pages) console.log(page.status);
 * ```
 */
export function mapConcurrent<Item, Result, Errors extends ErrorMode = 'throw'>(
  source: Streamable<Item>,
  callback: (item: Item, context: WorkContext) => Result,
  options: ConcurrentOptions<NoInfer<Item>, Errors>,
): Flow<Output<Item, Awaited<Result>, NoInfer<Errors>>> {
  return new Results(source, callback, options).start() as Flow<never>;
}
