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
}

/**
 * The result of `share`: an async iterable on which each loop is a separate flow.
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
  // A loop that pauses the source exceeds its mark only while another loop needs the received
  // items.
  const { maxBuffered = 1_000_000 + (mayLose ? 0 : Math.max(high, replay)) } = options;
  const marks = { high: Math.min(high, maxBuffered), low };
  return { replay, signal, maxBuffered, overflow, marks, mayLose };
}

/**
 * Lets several loops read one source. Each loop receives every item from the moment that it starts,
 * and the same end or error. The slowest loop sets the pace, unless `maxBuffered` or `overflow` is
 * set. The source is released when the last loop exits.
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
