import type { WorkContext } from '../core/attempt.js';
import type { Flow } from '../flow/flow.js';
import type { Streamable } from '../types/streamable.js';
import type { ConcurrentOptions, ErrorMode, Output } from './concurrent-options.js';
import { Results } from './results.js';

/**
 * Runs `callback` for up to `concurrency` items of a source at once. The source may be anything
 * that `from` accepts. The work starts as soon as you call this function. If you exit the loop
 * early, the `signal` of each running callback aborts.
 *
 * @returns A flow of the results, in the order of the source unless `ordered` is `false`. With
 * `errors: 'yield'`, it yields `Settled` objects.
 * @throws The error of an item whose last attempt fails, if `errors` is `'throw'`. That is a
 * `TimeoutError` if the attempt exceeded `timeout`.
 * @throws `AggregateError` at the end, if `errors` is `'aggregate'` and any item has failed.
 * @throws `signal.reason` if the `signal` aborts.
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
