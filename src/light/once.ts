import { aFunction, aSignal, withRules, type Rules } from '../core/check.js';
import { markHandled } from '../core/functions.js';
import { passes } from '../events/filter.js';
import { namingRules, resolvePlan } from '../events/names.js';
import type { CheckedOptions, ForLightOnce, OverMap, OverMethods } from '../events/options.js';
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
} from '../types/parameters.js';
import type { Emitted } from '../types/emitted.js';
import type { EventName } from '../types/source.js';
import type { Legible, NamesOverMap, OverUnknownMap, WrappedItems } from '../types/wrapper.js';
import { plainAdapterFor } from './adapter.js';
import { checkLightOptions } from './check.js';
import { listen, type ListenOptions } from './listen.js';
import { FirstEvent } from './once-subscription.js';

const rules: Rules = /* @__PURE__ */ withRules(namingRules, { filter: aFunction, signal: aSignal });

// These are the overloads of `events/once.ts`, in the same order, without `via`.
/**
 * Waits for the next of the named events, and then unsubscribes. The result is `{ event, args }`,
 * typed from the source's own `on` method. For a timeout, pass `signal: AbortSignal.timeout(ms)`.
 *
 * @param source An emitter or an `EventTarget`.
 * @param names The event to wait for, or an array of them.
 * @param options Which events to skip, and what ends the wait.
 * @returns A promise of the name and the arguments of the event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `ClosedError` if a `doneOn` event comes first.
 * @throws `signal.reason` if the `signal` aborts.
 * @throws `TypeError` as soon as you call it, for a source that needs the main entry: a stream, a
 * readline interface, a streamed response from an LLM SDK, a `MessagePort`, or events that are
 * members.
 *
 * @example
 * ```ts
 * import { spawn } from 'node:child_process';
 * import { once } from 'emitloop/light';
 *
 * const { args } = await once(spawn('node', ['--version']), 'exit');
 * console.log(args[0]); // number | null
 * ```
 */
export function lightOnce<
  Source,
  const Name extends EventName<Source> = Blank,
  const DoneOn extends PropertyKey = never,
  Strict extends boolean = false,
  Kept = never,
  const ThrowOn extends PropertyKey = never,
  Hint extends HintFor<Source> = never,
>(
  source: SourceParameter<Source, Hint>,
  names: NamesParameter<Source, Name, Strict, Hint>,
  options?: ForLightOnce<Source, Name, DoneOn, ThrowOn, Strict, Kept>,
): Promise<Narrowed<Emitted<Source, Name>, Kept>>;
/**
 * Waits for the next of the named events, and then unsubscribes. The result is `{ event, args }`,
 * typed from the source's own `on` method. For a timeout, pass `signal: AbortSignal.timeout(ms)`.
 *
 * @param source An emitter whose map of events is generic. The wrapper's callers get exact types.
 * @param names The event to wait for, or an array of them.
 * @param options Which events to skip, and what ends the wait.
 * @returns A promise of the name and the arguments of the event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `ClosedError` if a `doneOn` event comes first.
 * @throws `signal.reason` if the `signal` aborts.
 * @throws `TypeError` as soon as you call it, for a source that needs the main entry: a stream, a
 * readline interface, a streamed response from an LLM SDK, a `MessagePort`, or events that are
 * members.
 */
export function lightOnce<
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
  options?: OverMap<
    'lightOnce',
    Source,
    SourceWith<On, Add, AddEvent>,
    Name,
    DoneOn,
    ThrowOn,
    Kept
  >,
): Promise<Narrowed<WrappedItems<Source, SourceWith<On, Add, AddEvent>, Name>, Kept>>;
/**
 * Waits for the next of the named events, and then unsubscribes. The result is `{ event, args }`,
 * typed from the source's own `on` method. For a timeout, pass `signal: AbortSignal.timeout(ms)`.
 *
 * @param source An emitter or an `EventTarget`, which may be `this` or of a generic type.
 * @param names The event to wait for, or an array of them.
 * @param options Which events to skip, and what ends the wait.
 * @returns A promise of the name and the arguments of the event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `ClosedError` if a `doneOn` event comes first.
 * @throws `signal.reason` if the `signal` aborts.
 * @throws `TypeError` as soon as you call it, for a source that needs the main entry: a stream, a
 * readline interface, a streamed response from an LLM SDK, a `MessagePort`, or events that are
 * members.
 */
export function lightOnce<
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
    'lightOnce',
    Source,
    SourceWith<On, Add, AddEvent>,
    Name,
    DoneOn,
    ThrowOn,
    Strict,
    Kept
  >,
): Promise<Narrowed<WrappedItems<Source, SourceWith<On, Add, AddEvent>, Name>, Kept>>;
/**
 * Waits for the next of the named events, and then unsubscribes. The result is `{ event, args }`,
 * typed from the source's own `on` method. For a timeout, pass `signal: AbortSignal.timeout(ms)`.
 * With `exhaustive`, the call compiles only if it covers every event that the source declares.
 *
 * @param source An emitter or an `EventTarget`.
 * @param names The event to wait for, or an array of them.
 * @param options Which events to skip, and what ends the wait.
 * @returns A promise of the name and the arguments of the event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `ClosedError` if a `doneOn` event comes first.
 * @throws `signal.reason` if the `signal` aborts.
 * @throws `TypeError` as soon as you call it, for a source that needs the main entry: a stream, a
 * readline interface, a streamed response from an LLM SDK, a `MessagePort`, or events that are
 * members.
 */
export function lightOnce<
  Source,
  On,
  Add,
  AddEvent,
  const Given extends Names,
  const DoneOn extends PropertyKey = never,
  const ThrowOn extends PropertyKey = never,
  Strict extends boolean = false,
  const Exhaustive extends Exhaustiveness = false,
  Kept = never,
  Returned = never,
>(
  source: CheckedSource<Source, Legible<Source, On, Add, AddEvent>, Methods<On, Add, AddEvent>>,
  names: CheckedNames<Legible<Source, On, Add, AddEvent>, Given, Strict>,
  options?: NoListener<
    CheckedOptions<
      'lightOnce',
      Source,
      Legible<Source, On, Add, AddEvent>,
      Given,
      DoneOn,
      ThrowOn,
      Strict,
      Exhaustive,
      undefined,
      Kept
    >,
    Returned
  >,
): Promise<Narrowed<CheckedItems<Legible<Source, On, Add, AddEvent>, Given>, Kept>>;
export function lightOnce(source: unknown, names: unknown, given: unknown = {}): Promise<unknown> {
  checkLightOptions(given, rules);
  const options = given as ListenOptions;
  const plan = resolvePlan(source, names, options, plainAdapterFor);
  const { filter, signal } = options;
  const first = new FirstEvent(signal, plan.names);
  try {
    listen(plan, first, filter && ((item) => passes(filter, item, first.fail.bind(first))));
  } catch (error) {
    // The caller gets the error, and never sees the promise.
    void markHandled(first.promise);
    throw error;
  }
  return first.promise;
}
