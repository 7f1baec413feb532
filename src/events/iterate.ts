import { aBoolean, aFunction, checkOptions, rule, withRules, type Rules } from '../core/check.js';
import { Flow } from '../flow/flow.js';
import { isPausable } from '../queue/backpressure.js';
import { queueRules } from '../queue/options.js';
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
import { QueuedSubscription } from './queued-subscription.js';
import { listeningRules } from './names.js';
import type { CheckedOptions, ForLoop, OverMap, OverMethods } from './options.js';

const rules: Rules = /* @__PURE__ */ withRules(listeningRules, queueRules, {
  filter: aFunction,
  stop: aFunction,
  backpressure: /* @__PURE__ */ rule(
    'a boolean or { pause, resume }',
    (value) => typeof value === 'boolean' || isPausable(value),
  ),
  listenerOptions: (value, name) => {
    checkOptions(value, { capture: aBoolean, passive: aBoolean }, name);
  },
});

/**
 * Subscribes to events of a source, so that you can read them in a `for await` loop. Each item is
 * `{ event, args }`, typed from the source's own `on` method. It subscribes as soon as you call it,
 * and buffers each event until you read it.
 *
 * @param source An emitter, an `EventTarget`, or an object whose members are events.
 * @param names The event to yield, or an array of them.
 * @param options What ends the loop, how many items it may buffer, and how it listens.
 * @returns A flow that yields the name and the arguments of each event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `OverflowError` if the buffer exceeds `maxBuffered`, unless `overflow` drops items.
 * @throws `TimeoutError` if `firstEventTimeout` or `idleTimeout` passes.
 * @throws `signal.reason` if the `signal` aborts.
 *
 * @example
 * ```ts
 * import { iterate } from 'emitloop';
 * import { WebSocket } from 'ws';
 *
 * const socket = new WebSocket('ws://localhost:8080');
 * for await (const { event, args } of iterate(socket, ['message', 'ping'], { doneOn: 'close' })) {
 *   if (event === 'message') console.log(args[0]);
 * }
 * ```
 */
export function iterate<
  Source,
  const Name extends EventName<Through<Source, Via>> = Blank,
  const DoneOn extends PropertyKey = never,
  Strict extends boolean = false,
  const Via extends ViaFor<Source> | undefined = undefined,
  Kept = never,
  const ThrowOn extends PropertyKey = never,
  Hint extends HintFor<Source> = never,
>(
  source: SourceParameter<Source, Hint>,
  names: NamesParameter<Through<Source, Via>, Name, Strict, Hint>,
  options?: ForLoop<Source, Name, DoneOn, ThrowOn, Strict, Via, Kept>,
): Flow<Narrowed<Emitted<Through<Source, Via>, Name>, Kept>>;
/**
 * Subscribes to events of a source, so that you can read them in a `for await` loop. Each item is
 * `{ event, args }`, typed from the source's own `on` method. It subscribes as soon as you call it,
 * and buffers each event until you read it.
 *
 * @param source An emitter whose map of events is generic. The wrapper's callers get exact types.
 * @param names The event to yield, or an array of them.
 * @param options What ends the loop, how many items it may buffer, and how it listens.
 * @returns A flow that yields the name and the arguments of each event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `OverflowError` if the buffer exceeds `maxBuffered`, unless `overflow` drops items.
 * @throws `TimeoutError` if `firstEventTimeout` or `idleTimeout` passes.
 * @throws `signal.reason` if the `signal` aborts.
 */
export function iterate<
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
  options?: OverMap<'iterate', Source, SourceWith<On, Add, AddEvent>, Name, DoneOn, ThrowOn, Kept>,
): Flow<Narrowed<WrappedItems<Source, SourceWith<On, Add, AddEvent>, Name>, Kept>>;
/**
 * Subscribes to events of a source, so that you can read them in a `for await` loop. Each item is
 * `{ event, args }`, typed from the source's own `on` method. It subscribes as soon as you call it,
 * and buffers each event until you read it.
 *
 * @param source An emitter or an `EventTarget`, which may be `this` or of a generic type.
 * @param names The event to yield, or an array of them.
 * @param options What ends the loop, how many items it may buffer, and how it listens.
 * @returns A flow that yields the name and the arguments of each event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `OverflowError` if the buffer exceeds `maxBuffered`, unless `overflow` drops items.
 * @throws `TimeoutError` if `firstEventTimeout` or `idleTimeout` passes.
 * @throws `signal.reason` if the `signal` aborts.
 */
export function iterate<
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
    'iterate',
    Source,
    SourceWith<On, Add, AddEvent>,
    Name,
    DoneOn,
    ThrowOn,
    Strict,
    Kept
  >,
): Flow<Narrowed<WrappedItems<Source, SourceWith<On, Add, AddEvent>, Name>, Kept>>;
// This overload takes `exhaustive` and names of mixed kinds. It also words the errors: with four or
// more overloads, the compiler reports only the error of the last.
/**
 * Subscribes to events of a source, so that you can read them in a `for await` loop. Each item is
 * `{ event, args }`, typed from the source's own `on` method. It subscribes as soon as you call it,
 * and buffers each event until you read it. With `exhaustive`, the call compiles only if it covers
 * every event that the source declares.
 *
 * @param source An emitter, an `EventTarget`, or an object whose members are events.
 * @param names The event to yield, or an array of them.
 * @param options What ends the loop, how many items it may buffer, and how it listens.
 * @returns A flow that yields the name and the arguments of each event.
 * @throws The first argument of a `throwOn` event. On a Node-style emitter, that event is `'error'`
 * by default.
 * @throws `OverflowError` if the buffer exceeds `maxBuffered`, unless `overflow` drops items.
 * @throws `TimeoutError` if `firstEventTimeout` or `idleTimeout` passes.
 * @throws `signal.reason` if the `signal` aborts.
 */
export function iterate<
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
      'iterate',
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
): Flow<Narrowed<CheckedItems<Seen<Source, On, Add, AddEvent, Via>, Given>, Kept>>;
export function iterate(source: unknown, names: unknown, given: unknown = {}): unknown {
  const options = given as object;
  checkOptions(options, rules);
  return Flow.over(new QueuedSubscription(source, names, options).driver);
}
