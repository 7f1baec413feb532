import type { WorkContext } from '../core/attempt.js';
import type { Flow } from '../flow/flow.js';
import type { Streamable } from '../types/streamable.js';
import type { ConcurrentOptions, ErrorMode, Output } from './concurrent-options.js';
import { Results } from './results.js';

/**
 * Runs `callback` for the items of a source, so many at once, and gives the results as a flow. It
 * starts at the call, and reads ahead no further than `maxUnread`.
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
