// The options of `iterate` and `once`, and what each of their overloads takes for them.

import type { SignalOptions } from '../core/abort.js';
import type { LightBufferOptions, QueueOptions, Pausable } from '../queue/options.js';
import type { After } from '../types/compare.js';
import type { Suggested } from '../types/editor.js';
import type {
  Checked,
  CheckedEnding,
  CheckedExhaustive,
  CheckedItems,
  Endings,
  NameIn,
  NotExhaustive,
  Unchecked,
} from '../types/parameters.js';
import type { Emitted } from '../types/emitted.js';
import type { CheckedVia, Through } from '../types/via.js';
import type { NamesOverMap, WrappedItems } from '../types/wrapper.js';
import type { ListeningOptions } from './names.js';

/** The same members in a type without a name, so that a user's declaration can spell them out. */
type Plain<Named> = { [Key in keyof Named]: Named[Key] };

/** Whatever can be tested for truth, except a promise. */
type Answer =
  boolean | number | bigint | string | symbol | null | undefined | (object & { then?: never });

/** What only `iterate` takes. */
interface LoopOptions<Source, Item, Kept extends Item> extends QueueOptions {
  /**
   * A function that stops the source. It is called once, however the loop ends, except at a
   * `doneOn` event or the source's own end. It may be async, and the loop waits for it before
   * exiting. From then on the source's `'error'` and `throwOn` events are ignored, so use `stop`
   * only for a source that this loop alone uses.
   * @default none, and the source keeps running
   */
  stop?: ((source: Source) => unknown) | undefined;
  /**
   * Return `false` to skip an event. It runs synchronously during `emit()`, before `onEmit`. A
   * skipped event is not buffered, and does not reset the timeouts. A type guard narrows the items.
   * A skipped `doneOn` or `throwOn` event still ends the loop.
   * @default every event passes
   */
  filter?: ((item: Item) => item is Kept) | ((item: Item) => Answer) | undefined;
  /**
   * With `true`, the loop calls the source's `pause()` and `resume()` at the water marks. You can
   * also pass your own pair of functions.
   * @default true for readable streams and readline, else false
   */
  backpressure?: boolean | Pausable | undefined;
  /**
   * `capture` and `passive`, for an `EventTarget`.
   * @default {}
   */
  listenerOptions?:
    | {
        /**
         * Whether to listen in the capture phase.
         * @default false
         */
        capture?: boolean | undefined;
        /**
         * Set this to `true` to tell the browser that the listener never calls `preventDefault()`.
         * @default the browser's default for the event
         */
        passive?: boolean | undefined;
      }
    | undefined;
}

/** What only `once` takes. */
interface FirstEventOptions<Item, Kept extends Item> extends SignalOptions {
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

/** What a callback gets in options that may be passed to any source. */
type AnyItem = { event: PropertyKey; args: unknown[] };

/** `Ending` may itself include arrays, as in `'close' | readonly 'close'[]`. */
type OneOrSeveral<Ending> = Ending | readonly Exclude<Ending, readonly unknown[]>[];

/**
 * The options of `iterate`. `Ending` is the names that `doneOn` and `throwOn` may have, and `Item`
 * is what the callbacks get. Without `Ending`, the options fit any source, and those names are not
 * checked.
 *
 * @example
 * ```ts
 * import { iterate, type IterateOptions } from 'emitloop';
 *
 * const patient: IterateOptions<'close'> = { doneOn: 'close', idleTimeout: 60_000 };
 * const messages = (socket: WebSocket) => iterate(socket, 'message', patient);
 * ```
 */
export interface IterateOptions<
  Ending = PropertyKey,
  Strict = boolean,
  Item = AnyItem,
  Source = unknown,
>
  extends
    LoopOptions<Source, Item, never>,
    ListeningOptions<Item, OneOrSeveral<Ending>, OneOrSeveral<Ending>, Strict, undefined, false> {}

/**
 * The options of `once`. `Ending` is the names that `doneOn` and `throwOn` may have, and `Item` is
 * what the callbacks get. Without `Ending`, the options fit any source, and those names are not
 * checked.
 *
 * @example
 * ```ts
 * import { once, type OnceOptions } from 'emitloop';
 *
 * const opened = (socket: WebSocket, options?: OnceOptions) => once(socket, 'open', options);
 * ```
 */
export interface OnceOptions<Ending = PropertyKey, Strict = boolean, Item = AnyItem>
  extends
    FirstEventOptions<Item, never>,
    ListeningOptions<Item, OneOrSeveral<Ending>, OneOrSeveral<Ending>, Strict, undefined, false> {}

/**
 * The same as `Name`, but never inferred from a callback that takes any item. Unlike `NoInfer`, this
 * type disappears as soon as `Awaiting` is known, even if `Name` is generic.
 */
type NotInferred<Name extends PropertyKey, Awaiting> = [Name][After<Awaiting, 0>];

/** What the light `iterate` and `once` take, in place of the options above. */
interface LightOptions<Item, Kept extends Item, DoneOn> {
  /**
   * The event or events that end the loop or the wait. If such an event is also among the names, it
   * is delivered first.
   * @default none
   */
  doneOn?: DoneOn | undefined;
  /**
   * Return `false` to skip an event. It runs synchronously during `emit()`, and must not be async. A
   * type guard narrows the items. A skipped `doneOn` or `throwOn` event still counts as the end.
   * @default every event passes
   */
  filter?: ((item: Item) => item is Kept) | ((item: Item) => Answer) | undefined;
}

type Caller = 'iterate' | 'once' | 'lightIterate' | 'lightOnce';

/**
 * `Kept` is what a type guard in `filter` keeps. Each later parameter types the option of its name.
 */
type OptionsOf<
  For extends Caller,
  Source,
  Item,
  Kept,
  DoneOn,
  ThrowOn,
  Strict,
  Via,
  Exhaustive,
> = Plain<
  {
    iterate: LoopOptions<NoInfer<Source>, Item, Extract<Kept, Item>>;
    once: FirstEventOptions<Item, Extract<Kept, Item>>;
    lightIterate: LightOptions<Item, Extract<Kept, Item>, DoneOn> & LightBufferOptions;
    lightOnce: LightOptions<Item, Extract<Kept, Item>, DoneOn> & SignalOptions;
  }[For]
> &
  Plain<
    For extends 'iterate' | 'once'
      ? ListeningOptions<Item, DoneOn, ThrowOn, Strict, Via, Exhaustive>
      : Pick<
          ListeningOptions<Item, DoneOn, ThrowOn, Strict, Via, Exhaustive>,
          'throwOn' | 'strict' | 'exhaustive'
        >
  >;

/** For the usual call, whose events are those of `Read`. */
type Usual<
  For extends Caller,
  Source,
  Name extends PropertyKey,
  DoneOn,
  ThrowOn,
  Strict,
  Via,
  Kept,
  Read = Through<Source, Via>,
> = OptionsOf<
  For,
  Source,
  Emitted<Read, NotInferred<Name, Via>>,
  Kept,
  Endings<Read, DoneOn, Strict>,
  Endings<Read, ThrowOn, Strict>,
  Strict,
  CheckedVia<Source, Via> | Suggested<keyof Source>,
  NotExhaustive<Read>
>;

// A hover prints these by their names and arguments, so those are short and few.
export type ForLoop<Source, Name extends PropertyKey, DoneOn, ThrowOn, Strict, Via, Kept> = Usual<
  'iterate',
  Source,
  Name,
  DoneOn,
  ThrowOn,
  Strict,
  Via,
  Kept
>;
export type ForOnce<Source, Name extends PropertyKey, DoneOn, ThrowOn, Strict, Via, Kept> = Usual<
  'once',
  Source,
  Name,
  DoneOn,
  ThrowOn,
  Strict,
  Via,
  Kept
>;

export type ForLightLoop<Source, Name extends PropertyKey, DoneOn, ThrowOn, Strict, Kept> = Usual<
  'lightIterate',
  Source,
  Name,
  DoneOn,
  ThrowOn,
  Strict,
  undefined,
  Kept
>;
export type ForLightOnce<Source, Name extends PropertyKey, DoneOn, ThrowOn, Strict, Kept> = Usual<
  'lightOnce',
  Source,
  Name,
  DoneOn,
  ThrowOn,
  Strict,
  undefined,
  Kept
>;

/** For `this` or a type parameter, whose events are those of `Simple`. */
export type OverMethods<
  For extends Caller,
  Source,
  Simple extends { on: unknown },
  Name extends PropertyKey,
  DoneOn,
  ThrowOn,
  Strict,
  Kept,
> = OptionsOf<
  For,
  Source,
  WrappedItems<Source, Simple, NotInferred<Name, Simple['on']>>,
  Kept,
  Endings<Simple, DoneOn, Strict>,
  Endings<Simple, ThrowOn, Strict>,
  Strict,
  undefined,
  false
>;

/** For a source whose map of events is generic. */
export type OverMap<
  For extends Caller,
  Source,
  Simple extends { on: unknown },
  Name extends PropertyKey,
  DoneOn,
  ThrowOn,
  Kept,
> = OptionsOf<
  For,
  Source,
  WrappedItems<Source, Simple, NotInferred<Name, Simple['on']>>,
  Kept,
  NamesOverMap<Simple, DoneOn> | Unchecked<DoneOn>,
  NamesOverMap<Simple, ThrowOn> | Unchecked<ThrowOn>,
  boolean,
  undefined,
  false
>;

/** For every other call, whose events are those of `Read`. `Exhaustive` is checked here alone. */
export type CheckedOptions<
  For extends Caller,
  Source,
  Read,
  Given,
  DoneOn,
  ThrowOn,
  Strict,
  Exhaustive,
  Via,
  Kept,
> = OptionsOf<
  For,
  Source,
  CheckedItems<Read, Given>,
  Kept,
  CheckedEnding<Read, DoneOn, Strict>,
  CheckedEnding<Read, ThrowOn, Strict>,
  Strict,
  CheckedVia<Source, Via>,
  CheckedExhaustive<Read, Exhaustive, NameIn<Given> | Checked<DoneOn> | Checked<ThrowOn>>
>;
