import { isPausable } from '../intake/backpressure.js';
import { aBoolean, checkOptions, rule, type Rules } from '../core/check.js';
import { intakeRules, type IntakeOptions, type Pausable } from '../intake/options.js';
import { Flow } from '../flow/flow.js';
import type { Methods, NoUnion, SourceWith } from '../types/method.js';
import type { Emitted, EventName, NamesParameter } from '../types/source.js';
import type { ListenerOptions } from '../adapters/event-target.js';
import { Listening } from './listen.js';
import { resolveRequest } from './request.js';
import { listeningRules, type EndingOptions, type Names } from './names.js';

/**
 * The options of `iterate`. `Ending` is what `doneOn` and `throwOn` may be.
 *
 * @example
 * ```ts
 * import { iterate, type IterateOptions } from 'emitloop';
 *
 * const patient: IterateOptions<'close'> = { doneOn: 'close', idleTimeout: 60_000 };
 * const messages = (socket: WebSocket) => iterate(socket, 'message', patient);
 * ```
 */
export interface IterateOptions<Ending = Names, Strict = boolean>
  extends IntakeOptions, EndingOptions<Ending, Strict> {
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
  const Name extends EventName<Source>,
  const Ending extends EventName<Source> = never,
  Strict extends boolean = false,
>(
  source: Source,
  names: NamesParameter<Source, Name, Strict>,
  options?: IterateOptions<NamesParameter<Source, Ending, Strict>, Strict>,
): Flow<Emitted<Source, Name>>;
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
  options?: IterateOptions<NamesParameter<SourceWith<On, Add, AddEvent>, Ending, Strict>, Strict>,
): Flow<Emitted<SourceWith<On, Add, AddEvent>, Name>>;
export function iterate(source: unknown, names: unknown, options: object = {}): unknown {
  checkOptions(options, rules);
  return Flow.over(new Listening(resolveRequest(source, names, options)).driver);
}
