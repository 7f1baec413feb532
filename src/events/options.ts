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
   * A function that stops the source, for example by closing a socket. It is called once when the
   * loop ends, unless a `doneOn` event or the source's own end was the cause. It may be async, and
   * the loop waits for it before exiting. From then on, the source's `'error'` and `throwOn` events
   * are ignored. So use `stop` only for a source that no other code uses.
   * @default none, and the source keeps running
   */
  stop?: ((source: Source) => unknown) | undefined;
  /**
   * Return `false` to skip an event. `filter` runs synchronously during `emit()`, and must not be
   * async. A skipped event is not buffered, is not passed to `onEmit`, and does not reset the
   * timeouts. A skipped `doneOn` or `throwOn` event still ends the loop. A type guard narrows the
   * type of the items.
   * @default every event is kept
   */
  filter?: ((item: Item) => item is Kept) | ((item: Item) => Answer) | undefined;
  /**
   * With `true`, the loop calls the source's `pause()` at `highWaterMark` buffered items, and its
   * `resume()` at `lowWaterMark`. You can also pass your own pair of functions.
   * @default `true` for a readable stream or a readline interface, and `false` for any other source
   */
  backpressure?: boolean | Pausable | undefined;
  /**
   * The options that are passed to `addEventListener`, if the source is an `EventTarget`.
   * @default {}
   */
  listenerOptions?:
    | {
        /**
         * Set this to `true` to listen in the capture phase.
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
   * Return `false` to skip an event and keep waiting. `filter` may be async. A type guard narrows
   * the type of the result.
   * @default every event is kept
   */
  filter?: ((item: Item) => item is Kept) | ((item: Item) => unknown) | undefined;
  /**
   * How many milliseconds to wait before the promise rejects with a `TimeoutError`. A skipped event
   * does not reset the timer.
   * @default Infinity
   */
  timeout?: number | undefined;
}

/**
 * What a callback gets in options that may be passed to any source. The second member adds no
 * values. It lets a callback cast its item to a type such as `{ args: [number] }`.
 */
type AnyItem = { event: PropertyKey; args: unknown[] } | { event: PropertyKey; args: never };

/** `Ending` may itself include arrays, as in `'close' | readonly 'close'[]`. */
type OneOrSeveral<Ending> = Ending | readonly Exclude<Ending, readonly unknown[]>[];

/**
 * The options of `iterate`. The type parameter `Ending` lists the event names that `doneOn` and
 * `throwOn` may have. Without it, the options fit any source, and those names are not checked.
 * `Strict` is the type of `strict`. `Item` is the type that `filter` and `onEmit` receive, and
 * `Source` is the type that `stop` receives.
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
 * The options of `once`. The type parameter `Ending` lists the event names that `doneOn` and
 * `throwOn` may have. Without it, the options fit any source, and those names are not checked.
 * `Strict` is the type of `strict`, and `Item` is the type that the callbacks receive.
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
   * The event or events that end the loop. If such an event is also among the names, it is yielded
   * first. For `once`, an event that is only in `doneOn` rejects the promise with a `ClosedError`.
   * @default none
   */
  doneOn?: DoneOn | undefined;
  /**
   * Return `false` to skip an event. `filter` runs synchronously during `emit()`, and must not be
   * async. A skipped `doneOn` or `throwOn` event still ends the loop or the wait. A type guard
   * narrows the type of the items.
   * @default every event is kept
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
