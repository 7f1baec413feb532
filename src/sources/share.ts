import { aCount, checkOptions } from '../core/check.js';
import { asyncIterator } from '../core/host.js';
import { Flow } from '../flow/flow.js';
import { bufferRules, marksOf, type BufferOptions } from '../queue/options.js';
import type { Streamable } from '../types/streamable.js';
import { aSource, openSource } from './from.js';
import { Hub, type HubSettings } from './hub.js';

/**
 * The options of `share`.
 *
 * @example
 * ```ts
 * import { share, type Flow, type ShareOptions } from 'emitloop';
 *
 * const withLatest: ShareOptions = { replay: 1 };
 * const ticker = (prices: Flow<number>) => share(prices, withLatest);
 * ```
 */
export interface ShareOptions extends BufferOptions {
  /**
   * How many of the latest items a new loop receives first. `Infinity` is allowed.
   * @default 0
   */
  replay?: number | undefined;
  /**
   * The source is not read while the slowest loop has this many buffered items. If `maxBuffered` or
   * `overflow` is set, the fastest loop counts instead.
   * @default 16, or `maxBuffered` if that is lower
   */
  highWaterMark?: number | undefined;
  /**
   * The number of buffered items at which the source is read again. It must be below
   * `highWaterMark`.
   * @default a quarter of `highWaterMark`
   */
  lowWaterMark?: number | undefined;
  /**
   * The maximum number of buffered items for each loop. If you set it, the source does not wait for
   * a slow loop, and `overflow` says what happens to that loop.
   * @default none, so the source waits for the slowest loop. If `overflow` is set, it is
   * `1_000_000`
   */
  maxBuffered?: number | undefined;
  /**
   * What to do if a loop already has `maxBuffered` items: fail that loop with an `OverflowError`,
   * drop its oldest item, or drop the new item. If you set it, the source does not wait for a slow
   * loop.
   * @default none, so the source waits for the slowest loop. If `maxBuffered` is set, it is
   * `'error'`
   */
  overflow?: 'error' | 'drop-oldest' | 'drop-newest' | undefined;
  /**
   * Aborting this signal unsubscribes from the source, and every loop throws `signal.reason`.
   * @default none
   */
  signal?: AbortSignal | undefined;
}

/**
 * The result of `share`. It is an async iterable that several loops can read at once.
 *
 * @example
 * ```ts
 * import { from, type Shared } from 'emitloop';
 *
 * const nextTen = (prices: Shared<number>) => from(prices).take(10).toArray();
 * ```
 */
export interface Shared<T> {
  /**
   * Starts a new loop, and returns it as a flow. `for await` and `from(shared)` call this method.
   */
  [Symbol.asyncIterator](): Flow<T>;
}

function resolveShare(options: ShareOptions): HubSettings {
  const { replay = 0, signal, overflow = 'error' } = options;
  const mayLose = (options.maxBuffered ?? options.overflow) !== undefined;
  const { high, low } = marksOf(options, Math.min(16, options.maxBuffered ?? 16));
  // A loop that pauses the source exceeds its mark only while another loop needs the received
  // items.
  const { maxBuffered = 1_000_000 + (mayLose ? 0 : Math.max(high, replay)) } = options;
  const marks = { high: Math.min(high, maxBuffered), low };
  return { replay, signal, maxBuffered, overflow, marks, mayLose };
}

/**
 * Lets several loops read one source. Each loop receives every item from the moment that the loop
 * starts, and the same end or error. The source waits for the slowest loop, unless `maxBuffered` or
 * `overflow` is set. When the last loop exits, `share` unsubscribes from the source.
 *
 * @returns An async iterable. Each `for await` or `from()` on it starts a new loop.
 * @throws `OverflowError` in a loop that exceeds `maxBuffered`, unless `overflow` drops items.
 * @throws `signal.reason` in every loop if the `signal` aborts.
 *
 * @example
 * ```ts
 * import { from, share } from 'emitloop';
 *
 * const numbers = share([1, 2, 3]);
 * await Promise.all([from(numbers).toArray(), from(numbers).reduce((a, b) => a + b)]);
 * // [[1, 2, 3], 6]
 * ```
 */
export function share<T>(source: Streamable<T>, options: ShareOptions = {}): Shared<T> {
  aSource(source, 'source');
  checkOptions(options, { replay: aCount, ...bufferRules });
  const settings = resolveShare(options);
  const hub = new Hub(openSource(source), settings);
  return { [asyncIterator]: () => Flow.over(hub.join()) };
}
