// For a wrapper that is generic over a whole map of events, such as `TypedEmitter<Listeners>`. Nothing
// can be read from such a source yet, so the call only has to compile: its type is `Emitted`, which
// is worked out at the wrapper's caller.

import type { IfGeneric, IsGeneric } from './compare.js';
import type { SourceWith } from './method.js';
import type { OwnArgs, OwnEvent } from './own.js';
import type { FewSlots } from './slots.js';
import type { Emitted } from './source.js';

/** In: the `on` of a `TypedEmitter<Listeners>`. Out: `keyof Listeners` */
type AcceptedBy<On> = FewSlots<On>[number][0];

/** Lets in only an emitter whose names are not known yet, so that no concrete call gets this far. */
export type OverUnknownMap<On> = { on: On } & IfGeneric<AcceptedBy<On>, unknown, never>;

/** The same where the map holds the listeners themselves, so that it can be inferred. */
export type OverUnknownListeners<Listeners> = {
  on(name: keyof Listeners, listener: NoInfer<Listeners[keyof Listeners]>): unknown;
} & IfGeneric<keyof Listeners, unknown, never>;

/** A name that is generic is checked by the wrapper's own signature, and a literal one by `on`. */
export type NamesOverMap<On, Name> = (Name | readonly Name[]) &
  IfGeneric<Name, unknown, AcceptedBy<On> | readonly AcceptedBy<On>[]>;

/** The items of such a source. A literal name is one that the wrapper itself has put in the map. */
export type EmittedOverMap<Source, On, Name extends PropertyKey> =
  IsGeneric<Name, On> extends true
    ? Emitted<Source, Name>
    : { [Each in Name]: OwnEvent<Source, Each, OwnArgs<On, Each>> }[Name];

/**
 * The source that a wrapper's declaration is to name. A method that returns `this` cannot be written
 * down there, so with a generic name the items are left to be worked out from the source itself. The
 * test waits for `Method`, and is made on objects so that it waits for nothing else.
 *
 * In: `this`, `{ on(…): this }` and a generic name. Out: `this`
 * In: the same and `'a'`. Out: `{ on(…): this }`
 */
type Nameable<Source, Simple extends { on: unknown }, Name, Method = Simple['on']> = [
  Method,
] extends [(...args: never) => infer Result]
  ? [Method, { both: [true, true] }] extends [
      unknown,
      { both: [IfGeneric<Name, true, false>, IfGeneric<keyof Result, true, false>] },
    ]
    ? Source
    : Simple
  : Simple;

/** The items of `this` or of a type parameter, whose events are those of `Simple`. */
export type EmittedOverMethods<Source, Simple extends { on: unknown }, Name extends PropertyKey> =
  // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents -- as in `Emitted`
  Emitted<Nameable<Source, Simple, Name>, Name> | never;

/**
 * The source that events are read from: itself, or its methods if it is `this` or a type parameter.
 *
 * In: `this` and its methods. Out: `{ on: … }`
 * In: `this` with none of them. Out: `object`, which has no events
 * In: a ws socket and its methods. Out: the socket
 */
export type Legible<Source, On, Add, AddEvent> =
  IsGeneric<keyof Source, On> extends true
    ? unknown extends On & Add & AddEvent
      ? object
      : SourceWith<On, Add, AddEvent>
    : Source;
