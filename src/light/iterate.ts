import { aFunction, aSignal, aSize, withRules, type Rules } from '../core/check.js';
import { noop } from '../core/functions.js';
import { EventBuffer, type Event } from '../events/event.js';
import { passes } from '../events/filter.js';
import { namingRules, resolvePlan } from '../events/names.js';
import type { CheckedOptions, ForLightLoop, OverMap, OverMethods } from '../events/options.js';
import type { Blank, HintFor, SourceParameter } from '../types/editor.js';
import type { Loop } from '../types/loop.js';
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
import { LightLoop } from './loop.js';
import { LightQueue } from './queue.js';

const rules: Rules = /* @__PURE__ */ withRules(namingRules, {
  filter: aFunction,
  signal: aSignal,
  maxBuffered: aSize,
});

/** Takes events whole, because the light listeners are shared with `once`, which buffers none. */
class WholeEventBuffer extends EventBuffer {
  override push({ event, args }: Event): void {
    super.push(this.pack(event, args));
  }
}

// These are the overloads of `events/iterate.ts`, in the same order, without `via`.
/**
 * Subscribes to events of a source, so that you can read them in a `for await` loop. Each item is
 * `{ event, args }`, typed from the source's own `on` method. It subscribes as soon as you call it,
 * and buffers each event until you read it.
 *
 * @param source An emitter or an `EventTarget`.
 * @param names The event to yield, or an array of them.
 * @param options What ends the loop, which events to skip, and how many it may buffer.
 * @returns A `Loop` that yields the name and the arguments of each event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `OverflowError` if the buffer exceeds `maxBuffered`.
 * @throws `signal.reason` if the `signal` aborts.
 * @throws `TypeError` as soon as you call it, for a source that needs the main entry: a stream, a
 * readline interface, a streamed response from an LLM SDK, a `MessagePort`, or events that are
 * members.
 *
 * @example
 * ```ts
 * import { iterate } from 'emitloop/light';
 * import { WebSocket } from 'ws';
 *
 * const socket = new WebSocket('ws://localhost:8080');
 * for await (const { event, args } of iterate(socket, ['message', 'ping'], { doneOn: 'close' })) {
 *   if (event === 'message') console.log(args[0]);
 * }
 * ```
 */
export function lightIterate<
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
  options?: ForLightLoop<Source, Name, DoneOn, ThrowOn, Strict, Kept>,
): Loop<Narrowed<Emitted<Source, Name>, Kept>>;
/**
 * Subscribes to events of a source, so that you can read them in a `for await` loop. Each item is
 * `{ event, args }`, typed from the source's own `on` method. It subscribes as soon as you call it,
 * and buffers each event until you read it.
 *
 * @param source An emitter whose map of events is generic. The wrapper's callers get exact types.
 * @param names The event to yield, or an array of them.
 * @param options What ends the loop, which events to skip, and how many it may buffer.
 * @returns A `Loop` that yields the name and the arguments of each event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `OverflowError` if the buffer exceeds `maxBuffered`.
 * @throws `signal.reason` if the `signal` aborts.
 * @throws `TypeError` as soon as you call it, for a source that needs the main entry: a stream, a
 * readline interface, a streamed response from an LLM SDK, a `MessagePort`, or events that are
 * members.
 */
export function lightIterate<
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
    'lightIterate',
    Source,
    SourceWith<On, Add, AddEvent>,
    Name,
    DoneOn,
    ThrowOn,
    Kept
  >,
): Loop<Narrowed<WrappedItems<Source, SourceWith<On, Add, AddEvent>, Name>, Kept>>;
/**
 * Subscribes to events of a source, so that you can read them in a `for await` loop. Each item is
 * `{ event, args }`, typed from the source's own `on` method. It subscribes as soon as you call it,
 * and buffers each event until you read it.
 *
 * @param source An emitter or an `EventTarget`, which may be `this` or of a generic type.
 * @param names The event to yield, or an array of them.
 * @param options What ends the loop, which events to skip, and how many it may buffer.
 * @returns A `Loop` that yields the name and the arguments of each event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `OverflowError` if the buffer exceeds `maxBuffered`.
 * @throws `signal.reason` if the `signal` aborts.
 * @throws `TypeError` as soon as you call it, for a source that needs the main entry: a stream, a
 * readline interface, a streamed response from an LLM SDK, a `MessagePort`, or events that are
 * members.
 */
export function lightIterate<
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
    'lightIterate',
    Source,
    SourceWith<On, Add, AddEvent>,
    Name,
    DoneOn,
    ThrowOn,
    Strict,
    Kept
  >,
): Loop<Narrowed<WrappedItems<Source, SourceWith<On, Add, AddEvent>, Name>, Kept>>;
/**
 * Subscribes to events of a source, so that you can read them in a `for await` loop. Each item is
 * `{ event, args }`, typed from the source's own `on` method. It subscribes as soon as you call it,
 * and buffers each event until you read it. With `exhaustive`, the call compiles only if it covers
 * every event that the source declares.
 *
 * @param source An emitter or an `EventTarget`.
 * @param names The event to yield, or an array of them.
 * @param options What ends the loop, which events to skip, and how many it may buffer.
 * @returns A `Loop` that yields the name and the arguments of each event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `OverflowError` if the buffer exceeds `maxBuffered`.
 * @throws `signal.reason` if the `signal` aborts.
 * @throws `TypeError` as soon as you call it, for a source that needs the main entry: a stream, a
 * readline interface, a streamed response from an LLM SDK, a `MessagePort`, or events that are
 * members.
 */
export function lightIterate<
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
      'lightIterate',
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
): Loop<Narrowed<CheckedItems<Legible<Source, On, Add, AddEvent>, Given>, Kept>>;
export function lightIterate(source: unknown, names: unknown, given: unknown = {}): unknown {
  checkLightOptions(given, rules);
  const options = given as ListenOptions;
  const plan = resolvePlan(source, names, options, plainAdapterFor);
  const queue = new LightQueue(options, new WholeEventBuffer(plan.names));
  const { filter } = options;
  // If the filter throws on a `throwOn` event, the source's error is the one that is reported.
  listen(
    plan,
    queue,
    filter && ((item, isFatal) => passes(filter, item, isFatal ? noop : queue.fail.bind(queue))),
  );
  return new LightLoop(queue);
}
