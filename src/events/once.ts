import type { SignalOptions } from '../core/abort.js';
import { aDelay, aFunction, aSignal, checkOptions, type Rules } from '../core/check.js';
import type { Methods, NoUnion, SourceWith } from '../types/method.js';
import type {
  CheckedExhaustive,
  CheckedNames,
  CheckedSource,
  EndingParameter,
  Exhaustiveness,
  NameIn,
  Names,
  NamesParameter,
  NotExhaustive,
  Seen,
  Suggested,
} from '../types/parameters.js';
import type { Emitted, EventName } from '../types/source.js';
import type { CheckedVia, Through, ViaFor } from '../types/via.js';
import type { Nameable, NamesOverMap, OverUnknownMap } from '../types/wrapper.js';
import { firstEvent } from './first-event.js';
import { listeningRules, type ListeningOptions } from './names.js';
import { resolveRequest } from './request.js';

const rules: Rules = { ...listeningRules, filter: aFunction, timeout: aDelay, signal: aSignal };

export interface OnceOptions<Item, Kept extends Item, DoneOn, ThrowOn, Strict, Via, Exhaustive>
  extends SignalOptions, ListeningOptions<Item, DoneOn, ThrowOn, Strict, Via, Exhaustive> {
  /**
   * Skips events until one passes. It may be async, and a type guard narrows the result.
   * @default every event passes
   */
  filter?: ((item: Item) => item is Kept) | ((item: Item) => unknown) | undefined;
  /**
   * Milliseconds to wait in all, skipped events included, before rejecting with `TimeoutError`.
   * @default Infinity
   */
  timeout?: number | undefined;
}

/** `Kept` if a type guard gave one. The index keeps it from being inferred from the caller's wish. */
type Narrowed<Item, Kept> = [Kept] extends [never]
  ? Item
  : [Kept][Kept extends unknown ? 0 : never];

/**
 * The next of these events, as a promise of `{ event, args }`. It rejects with `ClosedError` if a
 * `doneOn` event, or the end of a stream, comes first.
 *
 * @example
 * ```ts
 * import { spawn } from 'node:child_process';
 * import { once } from 'emitloop';
 *
 * const { args } = await once(spawn('node', ['--version']), 'exit', { timeout: 5000 });
 * console.log(args[0]); // number | null
 * ```
 */
export function once<
  Source,
  const Name extends EventName<Through<Source, Via>>,
  const Ending extends EventName<Through<Source, Via>> = never,
  Strict extends boolean = false,
  Kept extends Emitted<Through<Source, Via>, Name> = never,
  const Via extends ViaFor<Source> | undefined = undefined,
>(
  source: Source,
  names: NamesParameter<Through<Source, Via>, Name, Strict>,
  options?: OnceOptions<
    Emitted<Through<Source, Via>, Name>,
    Kept,
    EndingParameter<Through<Source, Via>, Ending, Strict>,
    EndingParameter<Through<Source, Via>, Ending, Strict>,
    Strict,
    CheckedVia<Source, Via> | Suggested<keyof Source>,
    NotExhaustive<Through<Source, Via>>
  >,
): Promise<Narrowed<Emitted<Through<Source, Via>, Name>, Kept>>;
/** The same, for `this` and for a source whose type is a type parameter. */
export function once<
  Source,
  On,
  Add,
  AddEvent,
  const Name extends EventName<SourceWith<On, Add, AddEvent>>,
  const Ending extends EventName<SourceWith<On, Add, AddEvent>> = never,
  Strict extends boolean = false,
  Kept extends Emitted<Nameable<Source, SourceWith<On, Add, AddEvent>, Name>, Name> = never,
>(
  source: Source & NoUnion<Source> & Methods<On, Add, AddEvent>,
  names: NamesParameter<SourceWith<On, Add, AddEvent>, Name, Strict>,
  options?: OnceOptions<
    Emitted<Nameable<Source, SourceWith<On, Add, AddEvent>, Name>, Name>,
    Kept,
    EndingParameter<SourceWith<On, Add, AddEvent>, Ending, Strict>,
    EndingParameter<SourceWith<On, Add, AddEvent>, Ending, Strict>,
    Strict,
    undefined,
    false
  >,
): Promise<Narrowed<Emitted<Nameable<Source, SourceWith<On, Add, AddEvent>, Name>, Name>, Kept>>;
/** The same, in a wrapper that is generic over the source's map of events. */
export function once<
  Source,
  On,
  const Name extends PropertyKey,
  const DoneOn extends PropertyKey = never,
  const ThrowOn extends PropertyKey = never,
  Kept extends Emitted<Source, Name> = never,
>(
  source: Source & OverUnknownMap<On>,
  names: NamesOverMap<On, Name>,
  options?: OnceOptions<
    Emitted<Source, Name>,
    Kept,
    NamesOverMap<On, DoneOn>,
    NamesOverMap<On, ThrowOn>,
    boolean,
    undefined,
    false
  >,
): Promise<Narrowed<Emitted<Source, Name>, Kept>>;
/** The same, with `exhaustive` or with names of mixed kinds. Being last, it words the errors. */
export function once<
  Source,
  On,
  Add,
  AddEvent,
  const Given extends Names,
  const DoneOn extends Names = never,
  const ThrowOn extends Names = never,
  Strict extends boolean = false,
  const Exhaustive extends Exhaustiveness = false,
  const Via extends ViaFor<Source> | undefined = undefined,
  Kept extends Emitted<Seen<Source, On, Add, AddEvent, Via>, NameIn<Given>> = never,
>(
  source: CheckedSource<Source, Seen<Source, On, Add, AddEvent, Via>, Methods<On, Add, AddEvent>>,
  names: CheckedNames<Seen<Source, On, Add, AddEvent, Via>, Given, Strict>,
  options?: OnceOptions<
    Emitted<Seen<Source, On, Add, AddEvent, Via>, NameIn<Given>>,
    Kept,
    CheckedNames<Seen<Source, On, Add, AddEvent, Via>, DoneOn, Strict>,
    CheckedNames<Seen<Source, On, Add, AddEvent, Via>, ThrowOn, Strict>,
    Strict,
    CheckedVia<Source, Via>,
    CheckedExhaustive<
      Seen<Source, On, Add, AddEvent, Via>,
      Exhaustive,
      NameIn<Given | DoneOn | ThrowOn>
    >
  >,
): Promise<Narrowed<Emitted<Seen<Source, On, Add, AddEvent, Via>, NameIn<Given>>, Kept>>;
export function once(source: unknown, names: unknown, options: object = {}): Promise<unknown> {
  checkOptions(options, rules);
  return firstEvent(resolveRequest(source, names, { ...options, backpressure: false }), options);
}
