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

/** How to hold a source back, and how to let it go on. */
export type Pausable = { pause(): unknown; resume(): unknown };

/** Why a loop stopped listening. `'close'` is `flow.close()`, and `'return'` the reader leaving. */
export type EndReason = 'done' | 'error' | 'overflow' | 'timeout' | 'abort' | 'close' | 'return';

/**
 * One step in the life of a loop. `unread` is the number of items that it held at the time.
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

export interface BufferOptions extends SignalOptions {
  /**
   * Unread items at which the source is paused.
   * @default 1024, or 16 for a byte stream's `data` and for `share`
   */
  highWaterMark?: number | undefined;
  /**
   * Unread items at which the source is resumed.
   * @default a quarter of `highWaterMark`
   */
  lowWaterMark?: number | undefined;
  /**
   * Most unread items held; `Infinity` is allowed. One more triggers `overflow`.
   * @default 1_000_000
   */
  maxBuffered?: number | undefined;
  /**
   * What happens past `maxBuffered`. `'error'` stops listening, and throws `OverflowError` after
   * the unread items.
   * @default 'error'
   */
  overflow?: 'error' | 'drop-oldest' | 'drop-newest' | undefined;
}

export interface IntakeOptions extends BufferOptions {
  /**
   * Subscribe at the first read instead of at the call.
   * @default false
   */
  lazy?: boolean | undefined;
  /**
   * Milliseconds to wait for the first event before throwing `TimeoutError`.
   * @default Infinity
   */
  firstEventTimeout?: number | undefined;
  /**
   * Milliseconds to wait between events before throwing `TimeoutError`. It starts with the first
   * event, and stands still while a loop has the source paused.
   * @default Infinity
   */
  idleTimeout?: number | undefined;
  /**
   * Hold the process open while listening.
   * @default false
   */
  keepAlive?: boolean | undefined;
  /**
   * Give the event loop a turn after this many reads that did not wait.
   * @default Infinity
   */
  yieldEvery?: number | undefined;
  /**
   * Called at subscribe, pause, resume, drop and end. `trace: console.debug` is the debug log.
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

export const intakeRules: Rules = /* @__PURE__ */ withRules(bufferRules, {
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
  // A source that can be paused should be, before a small `maxBuffered` fails its loop.
  const high =
    options.highWaterMark ?? Math.min(usualHigh, overflow === 'error' ? maxBuffered : usualHigh);
  const low = options.lowWaterMark ?? high >> 2;
  if (low >= high) refuse('lowWaterMark', `below "highWaterMark" (${high})`, low, RangeError);
  return { high, low };
}

/** In milliseconds; `Infinity` is no limit. */
export interface Timeouts {
  readonly firstEventTimeout: number;
  readonly idleTimeout: number;
}

/** `IntakeOptions` with the defaults filled in. Later changes to the user's object do not show. */
export interface IntakeSettings {
  readonly signal: AbortSignal | undefined;
  readonly maxBuffered: number;
  readonly overflow: Overflow;
  readonly marks: Marks;
  readonly timeouts: Timeouts | undefined;
  readonly isLazy: boolean;
  readonly keepsAlive: boolean;
  readonly yieldEvery: number | undefined;
  readonly trace: Trace | undefined;
}

export function resolveIntake(options: IntakeOptions, usualHigh?: number): IntakeSettings {
  const { firstEventTimeout = Infinity, idleTimeout = Infinity } = options;
  const hasTimeout = firstEventTimeout < Infinity || idleTimeout < Infinity;
  return {
    signal: options.signal,
    maxBuffered: options.maxBuffered ?? 1_000_000,
    overflow: options.overflow ?? 'error',
    marks: marksOf(options, usualHigh),
    timeouts: hasTimeout ? { firstEventTimeout, idleTimeout } : undefined,
    isLazy: options.lazy ?? false,
    keepsAlive: options.keepAlive ?? false,
    yieldEvery: options.yieldEvery,
    trace: options.trace,
  };
}
