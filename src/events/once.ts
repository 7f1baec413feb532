import type { SignalOptions } from '../core/abort.js';
import { aDelay, aFunction, aSignal, checkOptions, type Rules } from '../core/check.js';
import type { Methods, NoUnion, SourceWith } from '../types/method.js';
import type { Emitted, EventName, NamesParameter } from '../types/source.js';
import { firstEvent, type Wait } from './first-event.js';
import { listeningRules, type EndingOptions, type Names } from './names.js';
import { resolveRequest } from './request.js';

const rules: Rules = { ...listeningRules, filter: aFunction, timeout: aDelay, signal: aSignal };

export interface OnceOptions<Item, Kept extends Item = Item, Ending = Names, Strict = boolean>
  extends SignalOptions, EndingOptions<Ending, Strict> {
  /** Skips events until one passes. It may be async, and a type guard narrows the result. */
  filter?: ((item: Item) => item is Kept) | ((item: Item) => unknown) | undefined;
  /** Milliseconds to wait in all, skipped events included, before rejecting with `TimeoutError`. */
  timeout?: number | undefined;
}

/** `Kept` if a type guard gave one. The index keeps it from being inferred from the caller's wish. */
type Narrowed<Item, Kept> = [Kept] extends [never]
  ? Item
  : [Kept][Kept extends unknown ? 0 : never];

/**
 * The next of these events, as a promise of `{ event, args }`. It rejects with `ClosedError` if a
 * `doneOn` event, or the end of a Node stream, comes first.
 *
 * @example
 * ```ts
 * import { spawn } from 'node:child_process';
 * import { once } from 'emitloop';
 *
 * const { args } = await once(spawn('git', ['status']), 'exit', { timeout: 5000 });
 * console.log(args[0]); // number | null
 * ```
 */
export function once<
  Source,
  const Name extends EventName<Source>,
  const Ending extends EventName<Source> = never,
  Strict extends boolean = false,
  Kept extends Emitted<Source, Name> = never,
>(
  source: Source,
  names: NamesParameter<Source, Name, Strict>,
  options?: OnceOptions<
    Emitted<Source, Name>,
    Kept,
    NamesParameter<Source, Ending, Strict>,
    Strict
  >,
): Promise<Narrowed<Emitted<Source, Name>, Kept>>;
/** The same, for `this` and for a source whose type is a type parameter. */
export function once<
  Source,
  On,
  Add,
  AddEvent,
  const Name extends EventName<SourceWith<On, Add, AddEvent>>,
  const Ending extends EventName<SourceWith<On, Add, AddEvent>> = never,
  Strict extends boolean = false,
  Kept extends Emitted<SourceWith<On, Add, AddEvent>, Name> = never,
>(
  source: Source & NoUnion<Source> & Methods<On, Add, AddEvent>,
  names: NamesParameter<SourceWith<On, Add, AddEvent>, Name, Strict>,
  options?: OnceOptions<
    Emitted<SourceWith<On, Add, AddEvent>, Name>,
    Kept,
    NamesParameter<SourceWith<On, Add, AddEvent>, Ending, Strict>,
    Strict
  >,
): Promise<Narrowed<Emitted<SourceWith<On, Add, AddEvent>, Name>, Kept>>;
export function once(source: unknown, names: unknown, options: object = {}): Promise<unknown> {
  checkOptions(options, rules);
  return firstEvent(resolveRequest(source, names, { ...options, backpressure: false }), options);
}
