import { aDelay, aSignal, checkOptions } from '../core/check.js';
import { Driver } from '../core/driver.js';
import { TimeoutError } from '../core/errors.js';
import { Scope } from '../core/scope.js';
import { isItem, type Reader } from '../core/reader.js';
import { eitherSignal } from '../core/signals.js';
import { callSite, needsCallerStack, withStackOf } from '../core/stack.js';
import { timeWaits } from '../core/timed-waits.js';

/**
 * The options of `from`.
 *
 * @example
 * ```ts
 * import { from, type FromOptions } from 'emitloop';
 *
 * const patient: FromOptions = { idleTimeout: 60_000 };
 * const chunks = (body: ReadableStream<Uint8Array>) => from(body, patient);
 * ```
 */
export interface FromOptions {
  /**
   * Aborting this signal stops the source, and the loop throws `signal.reason`.
   * @default none
   */
  signal?: AbortSignal | undefined;
  /**
   * How many milliseconds to wait for the first item before the loop throws a `TimeoutError`.
   * @default Infinity
   */
  firstEventTimeout?: number | undefined;
  /**
   * How many milliseconds to wait for each later item before the loop throws a `TimeoutError`. If
   * the source is read on demand, as an iterator is, the time counts only while a read waits.
   * @default Infinity
   */
  idleTimeout?: number | undefined;
}

/**
 * Checks the options. When `from` is passed as a callback, it receives an index or a `WorkContext`
 * instead, and perhaps a collection. Those are ignored.
 */
export function checkFromOptions(...[given, ...more]: unknown[]): FromOptions | undefined {
  const isKey = typeof given === 'number' || more.length > 0;
  if (given === undefined || isKey || 'index' in Object(given)) return undefined;
  checkOptions(given, { signal: aSignal, firstEventTimeout: aDelay, idleTimeout: aDelay });
  return given as FromOptions;
}

type Option = 'firstEventTimeout' | 'idleTimeout';

function withTimeouts<Item>(
  source: Driver<Item>,
  scope: Scope,
  limits: Record<Option, number>,
): Reader<Item> {
  const site = callSite();
  let option: Option = 'firstEventTimeout';
  const items = timeWaits(
    source,
    scope,
    () => limits[option],
    (): never => {
      throw needsCallerStack(withStackOf(new TimeoutError(limits[option], option), site));
    },
  );
  return {
    poll(wake) {
      const item = items.poll(wake);
      if (isItem(item)) option = 'idleTimeout';
      return item;
    },
  };
}

/** Adds a signal and timeouts to a source that is read on demand. */
export function withFromOptions<Item>(source: Driver<Item>, options: FromOptions): Driver<Item> {
  const { signal, firstEventTimeout = Infinity, idleTimeout = Infinity } = options;
  const scope = new Scope();
  scope.own(source);
  if (signal) scope.useTimeSlice();
  const isTimed = Math.min(firstEventTimeout, idleTimeout) < Infinity;
  const reader = isTimed ? withTimeouts(source, scope, { firstEventTimeout, idleTimeout }) : source;
  return new Driver(reader, scope, eitherSignal(signal, source.signal), source.state);
}
