import { isObject } from '../core/check.js';
import { Flow } from '../flow/flow.js';
import type { Element } from '../types/emitter.js';
import type { Methods, NoUnion, SourceWith } from '../types/method.js';
import type { CheckedSource, Suggested } from '../types/parameters.js';
import type { Emitted, EventName } from '../types/source.js';
import type {
  Nameable,
  NamesOverMap,
  OverUnknownListeners,
  OverUnknownMap,
} from '../types/wrapper.js';
import { Listening } from './listen.js';
import { toList } from './names.js';
import { resolveRequest } from './request.js';

/** Without `strictNullChecks`, `[]` is an array of `undefined` unless a tuple is expected. */
type ListOf<Name> = readonly Name[] | readonly [];

type Listed<Source> = readonly EventName<Source>[];

/**
 * A drop-in for the package of this name. It is `iterate` with only the done and throw events that
 * it is given, so `'error'` is not thrown unless it is listed.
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
export function emiterator<
  DataEvent extends keyof Listeners,
  /* eslint-disable @typescript-eslint/no-unnecessary-type-parameters -- callers spell these out */
  DoneEvent extends keyof Listeners,
  ThrowEvent extends keyof Listeners,
  /* eslint-enable @typescript-eslint/no-unnecessary-type-parameters */
  Listeners = object,
>(
  emitter: Methods<unknown, unknown, unknown>,
  dataEvents: readonly DataEvent[],
  doneEvents: ListOf<DoneEvent>,
  throwEvents?: ListOf<ThrowEvent>,
): AsyncGenerator<Element<NoInfer<Listeners>, DataEvent>, void, undefined>;
/** The same, with the types inferred from the emitter. */
export function emiterator<Source, const Name extends EventName<Source>>(
  emitter: Source,
  dataEvents: readonly Name[] | Suggested<EventName<Source>>,
  doneEvents: Listed<Source>,
  throwEvents?: Listed<Source>,
): AsyncGenerator<Emitted<Source, Name>, void, undefined>;
/** The same, for `this` and for an emitter whose type is a type parameter. */
export function emiterator<
  Source,
  On,
  Add,
  AddEvent,
  const Name extends EventName<SourceWith<On, Add, AddEvent>>,
>(
  emitter: Source & NoUnion<Source> & Methods<On, Add, AddEvent>,
  dataEvents: readonly Name[] | Suggested<EventName<SourceWith<On, Add, AddEvent>>>,
  doneEvents: Listed<SourceWith<On, Add, AddEvent>>,
  throwEvents?: Listed<SourceWith<On, Add, AddEvent>>,
): AsyncGenerator<
  Emitted<Nameable<Source, SourceWith<On, Add, AddEvent>, Name>, Name>,
  void,
  undefined
>;
/** The same, in a wrapper that is generic over a map of listeners. It gives the original's type. */
export function emiterator<Listeners, const Name extends keyof Listeners>(
  emitter: OverUnknownListeners<Listeners>,
  dataEvents: readonly Name[],
  doneEvents: readonly NoInfer<keyof Listeners>[],
  throwEvents?: readonly NoInfer<keyof Listeners>[],
): AsyncGenerator<Element<NoInfer<Listeners>, Name>, void, undefined>;
/** The same, in a wrapper that is generic over any other map of events. */
export function emiterator<
  Source,
  On,
  const Name extends PropertyKey,
  const Done extends PropertyKey = never,
  const Throw extends PropertyKey = never,
>(
  emitter: Source & OverUnknownMap<On>,
  dataEvents: readonly Name[] & NamesOverMap<On, Name>,
  doneEvents: readonly Done[] & NamesOverMap<On, Done>,
  throwEvents?: readonly Throw[] & NamesOverMap<On, Throw>,
): AsyncGenerator<Emitted<Source, Name>, void, undefined>;
/** The same, for three type arguments and no map of listeners. Nothing is known of the payloads. */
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
): AsyncGenerator<Element<Record<DataEvent, any[]>, DataEvent>, void, undefined>;
/** The same, for names of mixed kinds. Being last, it words the errors. */
export function emiterator<Source, const Given extends Listed<Source>>(
  emitter: CheckedSource<Source>,
  dataEvents: Given,
  doneEvents: Listed<Source>,
  throwEvents?: Listed<Source>,
): AsyncGenerator<Emitted<Source, Given[number]>, void, undefined>;
export function emiterator(
  emitter: unknown,
  dataEvents: unknown,
  doneEvents: unknown,
  throwEvents: unknown = [],
): unknown {
  const names = namesIn(dataEvents, 'dataEvents');
  const doneOn = namesIn(doneEvents, 'doneEvents');
  // As in the original, an event that is in both lists ends the loop, and a bare one is its own message.
  const throwOn = namesIn(throwEvents, 'throwEvents').filter((name) => !doneOn.includes(name));
  const request = resolveRequest(emitter, names, { doneOn, throwOn });
  return Flow.over(new Listening({ ...request, describe: String }).driver);
}

/** The original takes any iterable of names, such as a `Set`. */
function namesIn(list: unknown, label: string): PropertyKey[] {
  const isIterable = isObject(list) && Symbol.iterator in list;
  return toList(isIterable ? [...(list as object as Iterable<unknown>)] : list, label);
}
