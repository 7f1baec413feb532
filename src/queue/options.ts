import type { SignalOptions } from '../core/abort.js';
import {
  aBoolean,
  aCount,
  aDelay,
  aFunction,
  aSignal,
  aSize,
  oneOf,
  refuse,
  withRules,
  type Rules,
} from '../core/check.js';

/** A pair of functions that pause and resume a source. */
export type Pausable = { pause(): unknown; resume(): unknown };

/** Why a loop stopped listening. `'close'` means `flow.close()`, and `'return'` an early exit. */
export type EndReason = 'done' | 'error' | 'overflow' | 'timeout' | 'abort' | 'close' | 'return';

/**
 * The argument of the `trace` option, which describes one step in the life of a loop. `unread` is
 * the number of items that were buffered at the time. The `reason` `'close'` means a call of
 * `flow.close()`, and `'return'` means an early exit.
 *
 * @example
 * ```ts
 * import type { TraceRecord } from 'emitloop';
 *
 * const trace = (record: TraceRecord) => record.type === 'drop' && console.warn(record.item);
 * ```
 */
export type TraceRecord =
  | { type: 'subscribe' | 'pause' | 'resume'; unread: number }
  | { type: 'drop'; unread: number; item: unknown }
  | { type: 'end'; unread: number; reason: EndReason; error?: unknown };

export type Trace = (record: TraceRecord) => unknown;
export type Overflow = 'error' | 'drop-oldest' | 'drop-newest';

export interface LightBufferOptions extends SignalOptions {
  /**
   * The maximum number of buffered items, which may be `Infinity`. If one more item arrives, the
   * loop unsubscribes, yields its buffered items, and then throws an `OverflowError`.
   * @default 1_000_000
   */
  maxBuffered?: number | undefined;
}

export interface BufferOptions extends SignalOptions {
  /**
   * The number of buffered items at which the source is paused, if `backpressure` is on. With
   * `overflow: 'error'`, the default is never above `maxBuffered`.
   * @default 1024, or 16 for the `'data'` event of a byte stream
   */
  highWaterMark?: number | undefined;
  /**
   * The number of buffered items at which a paused source is resumed. It must be below
   * `highWaterMark`.
   * @default a quarter of `highWaterMark`
   */
  lowWaterMark?: number | undefined;
  /**
   * The maximum number of buffered items, which may be `Infinity`. `overflow` says what happens if
   * one more item arrives.
   * @default 1_000_000
   */
  maxBuffered?: number | undefined;
  /**
   * What to do if an item arrives while `maxBuffered` items are buffered. With `'error'`, the loop
   * unsubscribes, yields its buffered items, and then throws an `OverflowError`. `'drop-oldest'`
   * drops the oldest buffered item, and `'drop-newest'` drops the item that arrives.
   * @default 'error'
   */
  overflow?: 'error' | 'drop-oldest' | 'drop-newest' | undefined;
}

export interface QueueOptions extends BufferOptions {
  /**
   * Set this to `true` to subscribe at the first read, and not as soon as the flow is created.
   * @default false
   */
  lazy?: boolean | undefined;
  /**
   * How many milliseconds to wait for the first event before the loop throws a `TimeoutError`.
   * @default Infinity
   */
  firstEventTimeout?: number | undefined;
  /**
   * How many milliseconds to wait between events before the loop throws a `TimeoutError`. The timer
   * starts at the first event, and is suspended while any loop has paused the source.
   * @default Infinity
   */
  idleTimeout?: number | undefined;
  /**
   * Set this to `true` to keep the process running for as long as the loop listens.
   * @default false
   */
  keepAlive?: boolean | undefined;
  /**
   * After this many reads that did not have to wait, the loop lets timers and I/O run. Set it if
   * reading many buffered items would block the event loop.
   * @default Infinity
   */
  yieldEvery?: number | undefined;
  /**
   * A function that is called when the loop subscribes, pauses, resumes, drops an item or ends.
   * Pass `console.debug` to get a debug log.
   * @default none
   */
  trace?: ((record: TraceRecord) => unknown) | undefined;
}

export const bufferRules: Rules = {
  signal: aSignal,
  highWaterMark: aSize,
  lowWaterMark: aCount,
  maxBuffered: aSize,
  overflow: /* @__PURE__ */ oneOf('error', 'drop-oldest', 'drop-newest'),
};

export const queueRules: Rules = /* @__PURE__ */ withRules(bufferRules, {
  lazy: aBoolean,
  firstEventTimeout: aDelay,
  idleTimeout: aDelay,
  keepAlive: aBoolean,
  yieldEvery: aSize,
  trace: aFunction,
});

export interface Marks {
  readonly high: number;
  readonly low: number;
}

export function marksOf(options: BufferOptions, usualHigh = 1024): Marks {
  const { maxBuffered = usualHigh, overflow = 'error' } = options;
  // The default is at most `maxBuffered`, so that the source is paused before the queue overflows.
  const high =
    options.highWaterMark ?? Math.min(usualHigh, overflow === 'error' ? maxBuffered : usualHigh);
  const low = options.lowWaterMark ?? high >> 2;
  if (low >= high) refuse('lowWaterMark', `below "highWaterMark" (${high})`, low, RangeError);
  return { high, low };
}
