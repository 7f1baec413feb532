import { aDelay, aFunction, aSignal, checkOptions, withRules, type Rules } from '../core/check.js';
import type { Blank, HintFor, SourceParameter } from '../types/editor.js';
import type { Methods, SourceOf, SourceWith } from '../types/method.js';
import type {
  CheckedItems,
  CheckedNames,
  CheckedSource,
  Exhaustiveness,
  Names,
  NamesParameter,
  Narrowed,
  NoListener,
  Seen,
} from '../types/parameters.js';
import type { Emitted } from '../types/emitted.js';
import type { EventName } from '../types/source.js';
import type { Through, ViaFor } from '../types/via.js';
import type { NamesOverMap, OverUnknownMap, WrappedItems } from '../types/wrapper.js';
import { OnceSubscription } from './once-subscription.js';
import { listeningRules } from './names.js';
import type { CheckedOptions, ForOnce, OverMap, OverMethods } from './options.js';

const rules: Rules = /* @__PURE__ */ withRules(listeningRules, {
  filter: aFunction,
  timeout: aDelay,
  signal: aSignal,
});

/**
 * Waits for the next of the named events, and then unsubscribes. The result is `{ event, args }`,
 * typed from the source's own `on` method.
 *
 * @param source An emitter, an `EventTarget`, or an object whose members are events.
 * @param names The event to wait for, or an array of them.
 * @param options Which events to skip, and what ends the wait.
 * @returns A promise of the name and the arguments of the event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `ClosedError` if a `doneOn` event, or the end of a stream, comes first.
 * @throws `TimeoutError` if the `timeout` passes first.
 * @throws `signal.reason` if the `signal` aborts.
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
  const Name extends EventName<Through<Source, Via>> = Blank,
  const DoneOn extends PropertyKey = never,
  Strict extends boolean = false,
  Kept = never,
  const Via extends ViaFor<Source> | undefined = undefined,
  const ThrowOn extends PropertyKey = never,
  Hint extends HintFor<Source> = never,
>(
  source: SourceParameter<Source, Hint>,
  names: NamesParameter<Through<Source, Via>, Name, Strict, Hint>,
  options?: ForOnce<Source, Name, DoneOn, ThrowOn, Strict, Via, Kept>,
): Promise<Narrowed<Emitted<Through<Source, Via>, Name>, Kept>>;
/**
 * Waits for the next of the named events, and then unsubscribes. The result is `{ event, args }`,
 * typed from the source's own `on` method.
 *
 * @param source An emitter whose map of events is generic. The wrapper's callers get exact types.
 * @param names The event to wait for, or an array of them.
 * @param options Which events to skip, and what ends the wait.
 * @returns A promise of the name and the arguments of the event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `ClosedError` if a `doneOn` event, or the end of a stream, comes first.
 * @throws `TimeoutError` if the `timeout` passes first.
 * @throws `signal.reason` if the `signal` aborts.
 */
export function once<
  Source,
  On,
  Add,
  AddEvent,
  const Name extends PropertyKey,
  const DoneOn extends PropertyKey = never,
  const ThrowOn extends PropertyKey = never,
  Kept = never,
>(
  source: OverUnknownMap<Source, On, Add, AddEvent>,
  names: NamesOverMap<SourceWith<On, Add, AddEvent>, Name>,
  options?: OverMap<'once', Source, SourceWith<On, Add, AddEvent>, Name, DoneOn, ThrowOn, Kept>,
): Promise<Narrowed<WrappedItems<Source, SourceWith<On, Add, AddEvent>, Name>, Kept>>;
/**
 * Waits for the next of the named events, and then unsubscribes. The result is `{ event, args }`,
 * typed from the source's own `on` method.
 *
 * @param source An emitter or an `EventTarget`, which may be `this` or of a generic type.
 * @param names The event to wait for, or an array of them.
 * @param options Which events to skip, and what ends the wait.
 * @returns A promise of the name and the arguments of the event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `ClosedError` if a `doneOn` event, or the end of a stream, comes first.
 * @throws `TimeoutError` if the `timeout` passes first.
 * @throws `signal.reason` if the `signal` aborts.
 */
export function once<
  Source,
  On,
  Add,
  AddEvent,
  const Name extends EventName<SourceWith<On, Add, AddEvent>>,
  const DoneOn extends PropertyKey = never,
  Strict extends boolean = false,
  Kept = never,
  const ThrowOn extends PropertyKey = never,
>(
  source: SourceOf<Source, On, Add, AddEvent>,
  names: NamesParameter<SourceWith<On, Add, AddEvent>, Name, Strict>,
  options?: OverMethods<
    'once',
    Source,
    SourceWith<On, Add, AddEvent>,
    Name,
    DoneOn,
    ThrowOn,
    Strict,
    Kept
  >,
): Promise<Narrowed<WrappedItems<Source, SourceWith<On, Add, AddEvent>, Name>, Kept>>;
// This overload takes `exhaustive` and names of mixed kinds. It also words the errors: with four or
// more overloads, the compiler reports only the error of the last.
/**
 * Waits for the next of the named events, and then unsubscribes. The result is `{ event, args }`,
 * typed from the source's own `on` method. With `exhaustive`, the call compiles only if it covers
 * every event that the source declares.
 *
 * @param source An emitter, an `EventTarget`, or an object whose members are events.
 * @param names The event to wait for, or an array of them.
 * @param options Which events to skip, and what ends the wait.
 * @returns A promise of the name and the arguments of the event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `ClosedError` if a `doneOn` event, or the end of a stream, comes first.
 * @throws `TimeoutError` if the `timeout` passes first.
 * @throws `signal.reason` if the `signal` aborts.
 */
export function once<
  Source,
  On,
  Add,
  AddEvent,
  const Given extends Names,
  const DoneOn extends PropertyKey = never,
  const ThrowOn extends PropertyKey = never,
  Strict extends boolean = false,
  const Exhaustive extends Exhaustiveness = false,
  const Via extends ViaFor<Source> | undefined = undefined,
  Kept = never,
  Returned = never,
>(
  source: CheckedSource<Source, Seen<Source, On, Add, AddEvent, Via>, Methods<On, Add, AddEvent>>,
  names: CheckedNames<Seen<Source, On, Add, AddEvent, Via>, Given, Strict>,
  options?: NoListener<
    CheckedOptions<
      'once',
      Source,
      Seen<Source, On, Add, AddEvent, Via>,
      Given,
      DoneOn,
      ThrowOn,
      Strict,
      Exhaustive,
      Via,
      Kept
    >,
    Returned
  >,
): Promise<Narrowed<CheckedItems<Seen<Source, On, Add, AddEvent, Via>, Given>, Kept>>;
export function once(source: unknown, names: unknown, given: unknown = {}): Promise<unknown> {
  const options = given as object;
  checkOptions(options, rules);
  return new OnceSubscription(source, names, options).promise;
}
