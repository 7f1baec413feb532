import { isObject } from '../core/check.js';
import { toList } from '../core/names.js';
import { Flow } from '../flow/flow.js';
import type { Suggested } from '../types/editor.js';
import type { Element } from '../types/emitter.js';
import type { Methods, SourceOf, SourceWith } from '../types/method.js';
import type { CheckedSource } from '../types/parameters.js';
import type { Emitted } from '../types/emitted.js';
import type { EventName } from '../types/source.js';
import type {
  NamesOverMap,
  OverUnknownListeners,
  OverUnknownMap,
  WrappedItems,
} from '../types/wrapper.js';
import { QueuedSubscription } from './queued-subscription.js';

/** Without `strictNullChecks`, `[]` is an array of `undefined` unless a tuple is expected. */
type ListOf<Name> = readonly Name[] | readonly [];

type Generated<Item> = AsyncGenerator<Item, void, undefined>;

type Listed<Source> = readonly EventName<Source>[];

/**
 * Subscribes to events of an emitter, and yields each as `{ event, args }`. It replaces the
 * function of the `emiterator` package, with no change to your calls. Unlike `iterate`, it throws
 * an `'error'` event only if that is in `throwEvents`, or if the source is a stream that has failed.
 *
 * @param emitter An emitter. The fourth type argument is its map of listeners.
 * @param dataEvents The events to yield.
 * @param doneEvents The events that end the loop.
 * @param throwEvents The events whose first argument is thrown.
 * @returns An async generator of the events in `dataEvents`.
 * @throws The first argument of an event in `throwEvents`.
 * @throws `OverflowError` if more than a million events are buffered.
 */
export function emiterator<
  DataEvent extends keyof Listeners,
  DoneEvent extends keyof Listeners,
  ThrowEvent extends keyof Listeners,
  Listeners = object,
>(
  emitter: Methods<unknown, unknown, unknown>,
  dataEvents: readonly DataEvent[],
  doneEvents: ListOf<DoneEvent>,
  throwEvents?: ListOf<ThrowEvent>,
): Generated<Element<NoInfer<Listeners>, DataEvent>>;
/**
 * Subscribes to events of an emitter, and yields each as `{ event, args }`. It replaces the
 * function of the `emiterator` package, with no change to your calls. Unlike `iterate`, it throws
 * an `'error'` event only if that is in `throwEvents`, or if the source is a stream that has failed.
 *
 * @param emitter An emitter or an `EventTarget`. The payloads are typed from its own `on`.
 * @param dataEvents The events to yield.
 * @param doneEvents The events that end the loop.
 * @param throwEvents The events whose first argument is thrown.
 * @returns An async generator of the events in `dataEvents`.
 * @throws The first argument of an event in `throwEvents`.
 * @throws `OverflowError` if more than a million events are buffered.
 *
 * @example
 * ```ts
 * import { createReadStream } from 'node:fs';
 * import { emiterator } from 'emitloop';
 *
 * const file = createReadStream('package.json');
 * for await (const { args } of emiterator(file, ['data'], ['end'], ['error'])) console.log(args[0]);
 * ```
 */
export function emiterator<Source, const Name extends EventName<Source> = never>(
  emitter: Source,
  dataEvents: readonly Name[] | Suggested<EventName<Source>>,
  doneEvents: Listed<Source>,
  throwEvents?: Listed<Source>,
): Generated<Emitted<Source, Name>>;
/**
 * Subscribes to events of an emitter, and yields each as `{ event, args }`. It replaces the
 * function of the `emiterator` package, with no change to your calls. Unlike `iterate`, it throws
 * an `'error'` event only if that is in `throwEvents`, or if the source is a stream that has failed.
 *
 * @param emitter An emitter whose map of listeners is generic. Each item is an `Element` of it.
 * @param dataEvents The events to yield.
 * @param doneEvents The events that end the loop.
 * @param throwEvents The events whose first argument is thrown.
 * @returns An async generator of the events in `dataEvents`.
 * @throws The first argument of an event in `throwEvents`.
 * @throws `OverflowError` if more than a million events are buffered.
 */
export function emiterator<Listeners, const Name extends keyof Listeners>(
  emitter: OverUnknownListeners<Listeners>,
  dataEvents: readonly Name[],
  doneEvents: readonly NoInfer<keyof Listeners>[],
  throwEvents?: readonly NoInfer<keyof Listeners>[],
): Generated<Element<NoInfer<Listeners>, Name>>;
/**
 * Subscribes to events of an emitter, and yields each as `{ event, args }`. It replaces the
 * function of the `emiterator` package, with no change to your calls. Unlike `iterate`, it throws
 * an `'error'` event only if that is in `throwEvents`, or if the source is a stream that has failed.
 *
 * @param emitter An emitter whose map of events is generic. The wrapper's callers get exact types.
 * @param dataEvents The events to yield.
 * @param doneEvents The events that end the loop.
 * @param throwEvents The events whose first argument is thrown.
 * @returns An async generator of the events in `dataEvents`.
 * @throws The first argument of an event in `throwEvents`.
 * @throws `OverflowError` if more than a million events are buffered.
 */
export function emiterator<
  Source,
  On,
  Add,
  AddEvent,
  const Name extends PropertyKey,
  const Done extends PropertyKey = never,
  const Throw extends PropertyKey = never,
>(
  emitter: OverUnknownMap<Source, On, Add, AddEvent>,
  dataEvents: readonly Name[] & NamesOverMap<SourceWith<On, Add, AddEvent>, Name>,
  doneEvents: readonly Done[] & NamesOverMap<SourceWith<On, Add, AddEvent>, Done>,
  throwEvents?: readonly Throw[] & NamesOverMap<SourceWith<On, Add, AddEvent>, Throw>,
): Generated<WrappedItems<Source, SourceWith<On, Add, AddEvent>, Name>>;
/**
 * Subscribes to events of an emitter, and yields each as `{ event, args }`. It replaces the
 * function of the `emiterator` package, with no change to your calls. Unlike `iterate`, it throws
 * an `'error'` event only if that is in `throwEvents`, or if the source is a stream that has failed.
 *
 * @param emitter An emitter or an `EventTarget`, which may be `this` or of a generic type.
 * @param dataEvents The events to yield.
 * @param doneEvents The events that end the loop.
 * @param throwEvents The events whose first argument is thrown.
 * @returns An async generator of the events in `dataEvents`.
 * @throws The first argument of an event in `throwEvents`.
 * @throws `OverflowError` if more than a million events are buffered.
 */
export function emiterator<
  Source,
  On,
  Add,
  AddEvent,
  const Name extends EventName<SourceWith<On, Add, AddEvent>>,
>(
  emitter: SourceOf<Source, On, Add, AddEvent>,
  dataEvents: readonly Name[] | Suggested<EventName<SourceWith<On, Add, AddEvent>>>,
  doneEvents: Listed<SourceWith<On, Add, AddEvent>>,
  throwEvents?: Listed<SourceWith<On, Add, AddEvent>>,
): Generated<WrappedItems<Source, SourceWith<On, Add, AddEvent>, Name>>;
/**
 * Subscribes to events of an emitter, and yields each as `{ event, args }`. It replaces the
 * function of the `emiterator` package, with no change to your calls. Unlike `iterate`, it throws
 * an `'error'` event only if that is in `throwEvents`, or if the source is a stream that has failed.
 *
 * @param emitter An emitter. With no fourth type argument, nothing is known of its payloads.
 * @param dataEvents The events to yield.
 * @param doneEvents The events that end the loop.
 * @param throwEvents The events whose first argument is thrown.
 * @returns An async generator of the events in `dataEvents`.
 * @throws The first argument of an event in `throwEvents`.
 * @throws `OverflowError` if more than a million events are buffered.
 */
export function emiterator<
  DataEvent extends PropertyKey = never,
  DoneEvent extends PropertyKey = never,
  ThrowEvent extends PropertyKey = never,
>(
  emitter: Methods<unknown, unknown, unknown> & ([DataEvent] extends [never] ? never : unknown),
  dataEvents: readonly NoInfer<DataEvent>[],
  doneEvents: readonly NoInfer<DoneEvent>[],
  throwEvents?: readonly NoInfer<ThrowEvent>[],
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- as an emitter with no types says
): Generated<Element<Record<DataEvent, any[]>, DataEvent>>;
// This overload takes names of mixed kinds. It also words the errors, because it is the last.
/**
 * Subscribes to events of an emitter, and yields each as `{ event, args }`. It replaces the
 * function of the `emiterator` package, with no change to your calls. Unlike `iterate`, it throws
 * an `'error'` event only if that is in `throwEvents`, or if the source is a stream that has failed.
 *
 * @param emitter An emitter or an `EventTarget`. The payloads are typed from its own `on`.
 * @param dataEvents The events to yield.
 * @param doneEvents The events that end the loop.
 * @param throwEvents The events whose first argument is thrown.
 * @returns An async generator of the events in `dataEvents`.
 * @throws The first argument of an event in `throwEvents`.
 * @throws `OverflowError` if more than a million events are buffered.
 */
export function emiterator<Source, const Given extends Listed<Source>>(
  emitter: CheckedSource<Source>,
  dataEvents: Given,
  doneEvents: Listed<Source>,
  throwEvents?: Listed<Source>,
): Generated<Emitted<Source, Given[number]>>;
export function emiterator(
  emitter: unknown,
  dataEvents: unknown,
  doneEvents: unknown,
  throwEvents: unknown = [],
): unknown {
  const names = namesIn(dataEvents, 'dataEvents');
  const doneOn = namesIn(doneEvents, 'doneEvents');
  // As in the original package, an event that is in both lists ends the loop without an error.
  const throwOn = namesIn(throwEvents, 'throwEvents').filter((name) => !doneOn.includes(name));
  return Flow.over(new EmiteratorSubscription(emitter, names, { doneOn, throwOn }).driver);
}

/** In the original package, a `throwOn` event with no argument has its own name as the message. */
class EmiteratorSubscription extends QueuedSubscription {
  protected override describe(name: PropertyKey): string {
    return String(name);
  }
}

/** The original package accepts any iterable of names, such as a `Set`. */
function namesIn(list: unknown, label: string): PropertyKey[] {
  const isIterable = isObject(list) && Symbol.iterator in list;
  return toList(isIterable ? [...(list as object as Iterable<unknown>)] : list, label);
}
