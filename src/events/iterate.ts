import type { ListenerOptions } from '../adapters/event-target.js';
import { aBoolean, checkOptions, rule, type Rules } from '../core/check.js';
import { Flow } from '../flow/flow.js';
import { isPausable } from '../intake/backpressure.js';
import { intakeRules, type IntakeOptions, type Pausable } from '../intake/options.js';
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
import { Listening } from './listen.js';
import { listeningRules, type ListeningOptions } from './names.js';
import { resolveRequest } from './request.js';

/**
 * The options of `iterate`. `Ending` is what `doneOn` and `throwOn` may be, and `Item` is what
 * `onEmit` gets.
 *
 * @example
 * ```ts
 * import { iterate, type IterateOptions } from 'emitloop';
 *
 * const patient: IterateOptions<'close'> = { doneOn: 'close', idleTimeout: 60_000 };
 * const messages = (socket: WebSocket) => iterate(socket, 'message', patient);
 * ```
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- users may extend or augment it
export interface IterateOptions<
  Ending = Names,
  Strict = boolean,
  Item = unknown,
> extends LoopOptions<Item, Ending, Ending, Strict, undefined, false> {}

interface LoopOptions<Item, DoneOn, ThrowOn, Strict, Via, Exhaustive>
  extends IntakeOptions, ListeningOptions<Item, DoneOn, ThrowOn, Strict, Via, Exhaustive> {
  /**
   * `true` calls the source's `pause()` and `resume()` at the water marks; or give your own pair.
   * @default true for readable streams and readline, else false
   */
  backpressure?: boolean | Pausable | undefined;
  /**
   * `capture` and `passive`, for an `EventTarget`.
   * @default {}
   */
  listenerOptions?: ListenerOptions | undefined;
}

const rules: Rules = {
  ...listeningRules,
  ...intakeRules,
  backpressure: rule(
    'a boolean or { pause, resume }',
    (value) => typeof value === 'boolean' || isPausable(value),
  ),
  listenerOptions: (value, name) => {
    checkOptions(value, { capture: aBoolean, passive: aBoolean }, name);
  },
};

/**
 * A source's events as a loop of `{ event, args }`, typed from the source's own `on`. It subscribes
 * at the call, so nothing emitted before the first read is lost.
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
  const Name extends EventName<Through<Source, Via>>,
  const Ending extends EventName<Through<Source, Via>> = never,
  Strict extends boolean = false,
  const Via extends ViaFor<Source> | undefined = undefined,
>(
  source: Source,
  names: NamesParameter<Through<Source, Via>, Name, Strict>,
  options?: LoopOptions<
    Emitted<Through<Source, Via>, Name>,
    EndingParameter<Through<Source, Via>, Ending, Strict>,
    EndingParameter<Through<Source, Via>, Ending, Strict>,
    Strict,
    CheckedVia<Source, Via> | Suggested<keyof Source>,
    NotExhaustive<Through<Source, Via>>
  >,
): Flow<Emitted<Through<Source, Via>, Name>>;
/** The same, for `this` and for a source whose type is a type parameter. */
export function iterate<
  Source,
  On,
  Add,
  AddEvent,
  const Name extends EventName<SourceWith<On, Add, AddEvent>>,
  const Ending extends EventName<SourceWith<On, Add, AddEvent>> = never,
  Strict extends boolean = false,
>(
  source: Source & NoUnion<Source> & Methods<On, Add, AddEvent>,
  names: NamesParameter<SourceWith<On, Add, AddEvent>, Name, Strict>,
  options?: IterateOptions<
    EndingParameter<SourceWith<On, Add, AddEvent>, Ending, Strict>,
    Strict,
    Emitted<Nameable<Source, SourceWith<On, Add, AddEvent>, Name>, Name>
  >,
): Flow<Emitted<Nameable<Source, SourceWith<On, Add, AddEvent>, Name>, Name>>;
/** The same, in a wrapper that is generic over the source's map of events. */
export function iterate<
  Source,
  On,
  const Name extends PropertyKey,
  const DoneOn extends PropertyKey = never,
  const ThrowOn extends PropertyKey = never,
>(
  source: Source & OverUnknownMap<On>,
  names: NamesOverMap<On, Name>,
  options?: LoopOptions<
    Emitted<Source, Name>,
    NamesOverMap<On, DoneOn>,
    NamesOverMap<On, ThrowOn>,
    boolean,
    undefined,
    false
  >,
): Flow<Emitted<Source, Name>>;
/** The same, with `exhaustive` or with names of mixed kinds. Being last, it words the errors. */
export function iterate<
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
>(
  source: CheckedSource<Source, Seen<Source, On, Add, AddEvent, Via>, Methods<On, Add, AddEvent>>,
  names: CheckedNames<Seen<Source, On, Add, AddEvent, Via>, Given, Strict>,
  options?: LoopOptions<
    Emitted<Seen<Source, On, Add, AddEvent, Via>, NameIn<Given>>,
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
): Flow<Emitted<Seen<Source, On, Add, AddEvent, Via>, NameIn<Given>>>;
export function iterate(source: unknown, names: unknown, options: object = {}): unknown {
  checkOptions(options, rules);
  return Flow.over(new Listening(resolveRequest(source, names, options)).driver);
}
