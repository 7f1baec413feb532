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
   * How many of the latest items a new loop gets first; `Infinity` is allowed.
   * @default 0
   */
  replay?: number | undefined;
}

/**
 * What `share` returns: an async iterable on which each loop is a flow of its own.
 *
 * @example
 * ```ts
 * import { from, type Shared } from 'emitloop';
 *
 * const nextTen = (prices: Shared<number>) => from(prices).take(10).toArray();
 * ```
 */
export interface Shared<T> {
  [Symbol.asyncIterator](): Flow<T>;
}

function resolveShare(options: ShareOptions): HubSettings {
  const { replay = 0, signal, overflow = 'error' } = options;
  const mayLose = (options.maxBuffered ?? options.overflow) !== undefined;
  const { high, low } = marksOf(options, Math.min(16, options.maxBuffered ?? 16));
  // A loop that holds the source back passes its mark only when another needs what was received.
  const { maxBuffered = 1_000_000 + (mayLose ? 0 : Math.max(high, replay)) } = options;
  const marks = { high: Math.min(high, maxBuffered), low };
  return { replay, signal, maxBuffered, overflow, marks, mayLose };
}

/**
 * One source for several loops. Each gets every item from its start on, and the same ending. The
 * slowest holds the source back, unless `maxBuffered` or `overflow` say what it loses instead. The
 * source is released when the last loop leaves.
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
