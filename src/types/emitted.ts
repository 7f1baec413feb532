// From a source to the arguments and the items of its events.
//
// `EventArgs` and `EventPayload` stay deferred, under their exported names, for as long as
// `ExactArgs` is deferred. That keeps a wrapper's declaration short. The types after `ExactArgs` are
// their constraint, which the body of the wrapper is checked against. In them, `At` is the position
// of one argument, or `All`.

/* eslint-disable @typescript-eslint/ban-ts-comment -- the directives are JSDoc comments, so that they reach the published declarations */

import type { Amendment } from './amended.js';
import type { ArgsOf, ListenerFor, Resolved } from './args.js';
import type { After, Anything, IsGeneric } from './compare.js';
import type { ArgsIn } from './emitter.js';
import type { ApplyPlain, CallSignaturesOf, ConstraintOf, Own } from './generic.js';
import type { MethodOf } from './method.js';
import type { Literals, Single, WithValue } from './names.js';
import type {
  Applied,
  ArgsByConstraint,
  ArgsOverMap,
  HasGenericMap,
  ListenerOverMap,
} from './open-map.js';
import type { Overloads, SignatureFor } from './overloads.js';
import type { EventName } from './source.js';

/**
 * The type of the arguments of one event of a source, as a tuple.
 *
 * @example
 * ```ts
 * import type { EventArgs } from 'emitloop';
 *
 * type Key = EventArgs<HTMLInputElement, 'keydown'>; // [ev: KeyboardEvent]
 * ```
 */
export type EventArgs<Source, Name extends PropertyKey> =
  ExactArgs<Source, Name> extends unknown ? Lookup<Source, Name, All> : never;

/**
 * The type of one argument of an event. `At` is the position of that argument. Its default is `0`,
 * which is the argument that `payloads()` yields.
 *
 * @example
 * ```ts
 * import type { EventPayload } from 'emitloop';
 *
 * type Key = EventPayload<HTMLInputElement, 'keydown'>; // KeyboardEvent
 * ```
 */
export type EventPayload<Source, Name extends PropertyKey, At extends number = 0> =
  ExactArgs<Source, Name> extends unknown ? Lookup<Source, Name, At> : never;

/**
 * An object type that maps each event name that a source declares to the arguments of that event.
 * Use it to declare an emitter that forwards the events of another.
 *
 * @example
 * ```ts
 * import { EventEmitter } from 'node:events';
 * import type { EventsOf } from 'emitloop';
 * import type { WebSocket } from 'ws';
 *
 * class Reconnecting extends EventEmitter<EventsOf<WebSocket> & { retry: [attempt: number] }> {}
 * ```
 */
export type EventsOf<Source> = {
  [Name in Literals<EventName<Source>>]: EventArgs<Source, Name>;
};

/**
 * An object type that maps each of these event names to its `{ event, args }`. You rarely need to
 * write it. The compiler uses it in the declaration of a wrapper that has no return type.
 *
 * @example
 * ```ts
 * import type { EmittedByName } from 'emitloop';
 *
 * type Keys = EmittedByName<HTMLInputElement, 'keydown' | 'keyup'>;
 * type Down = Keys['keydown']; // { event: 'keydown'; args: [ev: KeyboardEvent] }
 * ```
 */
export type EmittedByName<Source, Name extends PropertyKey> = {
  [Each in Name]: { event: Each; args: EventArgs<Source, Each> };
};

/**
 * The type of the items that `iterate` yields for these event names. It is a union with one
 * `{ event, args }` for each name.
 *
 * @example
 * ```ts
 * import { iterate, type Emitted, type EventName } from 'emitloop';
 *
 * function firstTen<Source, Name extends EventName<Source>>(
 *   source: Source,
 *   names: Name[],
 * ): Promise<Emitted<Source, Name>[]> {
 *   return iterate(source, names).take(10).toArray();
 * }
 * ```
 */
export type Emitted<Source, Name extends PropertyKey> =
  // With `never` beside it the result loses this alias, so an editor shows the plain objects.
  // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents
  EmittedByName<Source, Name>[Name] | never;

/**
 * The type of the item for one known event name, if its arguments depend on `this` or on a type
 * parameter. You rarely need to write it. The compiler uses it in declaration files, because `this`
 * is not allowed inside an object type. `Args` narrows the arguments.
 *
 * @example
 * ```ts
 * import type { Emitter, OwnEvent } from 'emitloop';
 *
 * type Closed = OwnEvent<Emitter<{ closed: [code: number] }>, 'closed', [number]>;
 * // { event: 'closed'; args: [code: number] }
 * ```
 */
export type OwnEvent<Source, Name extends PropertyKey, Args = unknown> = {
  event: Name;
  args: unknown extends Args ? EventArgs<Source, Name> : Also<EventArgs<Source, Name>, Args>;
};

type Also<Exact, Known> = Exact extends Known ? Exact : Exact & Known;

/**
 * In: a ws socket and `'ping'`. Out: `Resolved<[data: Buffer]>`
 * In: `this`, or a generic name. Out: a deferred type
 */
export type ExactArgs<Source, Name> = [Source, Name] extends [infer KnownSource, infer KnownName]
  ? unknown extends KnownSource
    ? Resolved<unknown[]>
    : ArgsOfEach<KnownSource, KnownName>
  : never;

type ArgsOfEach<Source, Name> = Name extends unknown
  ? Source extends unknown
    ? Source extends Amendment<infer Original, infer Events>
      ? [KeyFor<Events, Name>] extends [never]
        ? ExactArgs<Original, Name>
        : Resolved<[...ArgsIn<Events[KeyFor<Events, Name>]>]>
      : HasGenericMap<MethodOf<Source>> extends true
        ? ArgsOverMap<MethodOf<Source>, Name>
        : ArgsOf<MethodOf<Source>, Name>
    : never
  : never;

/** In: `{ [Names.Join]: [] }` and `'join'`. Out: `Names.Join` */
type KeyFor<Events, Name> = Name extends keyof Events
  ? Name
  : WithValue<keyof Events, Single<Name>>;

type All = 'all';

// These three skip a check of their arguments. Passing that check takes an intersection or a further
// conditional type, and the result would then differ from the type that a library's own map has.
/** @ts-ignore `At` is a key of `Container`. */
export type ItemAt<Container, At> = Container[At];
/** @ts-ignore `Args` is an array. */
type Spread<Args> = [...Args];
/** @ts-ignore `Listener` is a function. */
type PlainParameters<Listener> = Parameters<Listener>;

/** In: `[A, B]` and `1`. Out: `B`. In: `[A, B]` and `All`. Out: `[A, B]` */
type Part<Args, At> = At extends All ? Args : ItemAt<Args, At>;

/**
 * Its constraint is the union of the arguments of all the names within the constraint of `Name`.
 */
type FromEachName<Source, Name, At> = Name extends unknown
  ? ExactArgs<Source, Name> extends infer Found
    ? Part<Found extends Resolved<infer Args> ? Args : unknown[], At>
    : never
  : never;

/** In: `{ a: [A]; b: [B] }` and `0`. Out: `{ a: A; b: B }` */
type Column<Events, At> = { [Name in keyof Events]: Part<Events[Name], At> };

/**
 * The source's map, unless the constraint of `Name` has a name that the source does not declare.
 */
type MapWith<Source, Name, At> = Name extends keyof EventsOf<Source>
  ? Column<EventsOf<Source>, At>
  : Record<PropertyKey, unknown>;

/**
 * The compiler relates `Ours[Name]` to `Theirs[Name]` by comparing the two maps, even while `Name`
 * is generic. So this type is assignable to `HTMLElementEventMap[Name]` or `ClientEvents[Name]`.
 */
type FromMap<Source, Name, At, Map = MapWith<Source, Name, At>> = Map[Name & keyof Map];

/**
 * Whether the constraint of `Args` has `any` at this position. `CallSignaturesOf` inherits the
 * members of that constraint, so the answer is known while `Args` is generic.
 */
type HasAnyAt<Args, At, Awaiting> =
  // eslint-disable-next-line @typescript-eslint/no-generated-empty-object-type -- as in `generic.ts`
  ItemAt<After<Awaiting, CallSignaturesOf<Args & Anything>>, At> extends infer Item
    ? IsGeneric<Item, Awaiting> extends true
      ? false
      : 0 extends 1 & Item
        ? true
        : false
    : never;

/** A deferred conditional type, through which `infer` reads the branches of another. */
type Branches<Deferred, Then, Otherwise> = [Deferred] extends [never] ? Then : Otherwise;

/**
 * The argument from the second branch, if the first branch is only a fallback, as in socket.io.
 *
 * In: `[Listeners[Name]] extends [never] ? (...args: any[]) => void : Listeners[Name]` and `0`
 * Out: `Parameters<Listeners[Name]>[0]`
 */
type PastFallback<Listener, At, Awaiting> =
  After<Awaiting, { listener: Listener }> extends
    Anything | { listener: Branches<Listener, infer Then, infer Otherwise> }
    ? IsGeneric<Then, Awaiting> extends true
      ? unknown
      : unknown extends Then
        ? unknown
        : HasAnyAt<PlainParameters<Otherwise>, At, Awaiting> extends true
          ? unknown
          : Part<PlainParameters<Otherwise>, At>
    : never;

/**
 * A library may compute its listener with a conditional type that falls back to `any[]`. For a
 * generic name, that branch is part of the constraint, even if no name selects it. The `any` would
 * absorb every other bound, so it is kept only if the `Declared` arguments have it too.
 */
type PartOfListener<Listener, Declared, At, Awaiting> = At extends All
  ? PlainParameters<Listener>
  : HasAnyAt<PlainParameters<Listener>, At, Awaiting> extends true
    ? HasAnyAt<Declared, At, Awaiting> extends true
      ? Part<PlainParameters<Listener>, At>
      : PastFallback<Listener, At, Awaiting>
    : Part<PlainParameters<Listener>, At>;

/**
 * What a plain listener gets for a generic name, such as `CustomEvent<Details[Name]>`. The
 * constraint of this type has one member for each signature that a name within the constraint of
 * `Name` selects.
 */
type FromListener<Source, Method, Name, At, GenericName = Name> = Name extends unknown
  ? [Name] extends [infer Known]
    ? [Known] extends [PropertyKey]
      ? SignatureFor<Overloads<Method>, Known> extends [infer Accepted, unknown]
        ? Own<ApplyPlain<Method, ConstraintOf<Accepted>, Known>, Accepted, Known> extends [
            unknown,
            (...args: never) => unknown,
          ]
          ? PartOfListener<
              Applied<Method, ConstraintOf<Accepted>, GenericName>,
              FromEachName<Source, GenericName, All>,
              At,
              Known
            >
          : unknown
        : unknown
      : unknown
    : never
  : never;

/** The same as `FromListener`. See `Lookup` for why both forms are needed. */
type BoxedFromListener<Source, Method, Name, At, GenericName = Name> = Name extends unknown
  ? { part: FromListener<Source, Method, Name, At, GenericName> }
  : never;

/** In: `Listeners[Name]`. Out: `Parameters<Listeners[Name]>`. In: `(a: A) => void`. Out: `[a: A]` */
type ArgsOfGeneric<Listener, Method> =
  IsGeneric<Listener, Method> extends true
    ? PlainParameters<Listener>
    : ArgsByConstraint<Listener, Method>;

/** What is known of the arguments for a generic name. */
type BoundForGeneric<Source, Name, At, Method = MethodOf<Source>> =
  HasGenericMap<Method> extends true
    ? Part<ArgsOfGeneric<ListenerOverMap<Method, Name>, Method>, At>
    : FromEachName<Source, Name, At> &
        FromMap<Source, Name, At> &
        FromListener<Source, Method, Name, At> &
        BoxedFromListener<Source, Method, Name, At>['part'];

/** What is known of the arguments for a known name, whose listener is generic. */
type BoundForKnown<Method, Name> = ArgsByConstraint<
  HasGenericMap<Method> extends true ? ListenerOverMap<Method, Name> : ListenerFor<Method, Name>,
  Method
>;

/**
 * What is known of the arguments while the source, its map, the name or the listener is generic.
 */
type UpperBound<Source, Name, At> = [Source] extends [infer Known]
  ? unknown extends Known
    ? Part<unknown[], At>
    : [Name] extends [infer KnownName]
      ? unknown extends KnownName
        ? BoundForGeneric<Known, Name, At>
        : Part<BoundForKnown<MethodOf<Known>, KnownName>, At>
      : never
  : never;

/**
 * For a generic name, this is assignable wherever `Type` is, but has none of its members. To find
 * members, the compiler puts the constraint of `Name` in its place, and the result is `unknown`.
 */
type OnlyAssignable<Type, Name> = Name extends unknown
  ? [Name] extends [infer Known]
    ? unknown extends Known
      ? Type
      : unknown
    : never
  : never;

/** The arguments as a tuple. Whatever can be read from it has an exported name. */
type PendingArgs<Source, Name extends PropertyKey, Given> = [Name] extends [infer Known]
  ? unknown extends Known
    ? OnlyAssignable<UpperBound<Source, Name, All>, Name> &
        EventPayload<Given, Name, number>[] &
        Positions<Given, Name>
    : Spread<UpperBound<Source, Name, All>> & Positions<Given, Name>
  : never;

/**
 * With these members, `args[0]` in a wrapper stays generic, and is exact for the wrapper's caller.
 */
type Positions<Source, Name extends PropertyKey> = {
  [At in 0 | 1 | 2 | 3 | 4 | 5]: EventPayload<Source, Name, At>;
};

/**
 * The exact arguments, or else their upper bound. If `Source` is `this` or a type parameter, the
 * compiler finds the constraint of this type by putting the constraint of `Source` in its place.
 * `Given` is not replaced.
 */
type BestKnown<Source, Name extends PropertyKey, At, Given = Source> = Source extends unknown
  ? ExactArgs<Source, Name> extends infer Found
    ? Found extends Resolved<infer Args>
      ? Part<Args, At>
      : At extends All
        ? PendingArgs<Source, Name, Given>
        : UpperBound<Source, Name, At>
    : never
  : never;

type BoxedBestKnown<Source, Name extends PropertyKey, At, Given = Source> = Source extends unknown
  ? { part: BestKnown<Source, Name, At, Given> }
  : never;

/**
 * The compiler treats a conditional type and an indexed access differently, so each has a use here.
 * Only the conditional type is assignable to `Events[Name]`, and only the indexed access to
 * `Parameters<Listeners[Name]>`. A known name has the indexed access alone, because any value that
 * fits its constraint is assignable to it. That lets a method return `Flow<Emitted<this, 'a'>>`.
 */
type Lookup<Source, Name extends PropertyKey, At> = [Name] extends [infer Known]
  ? unknown extends Known
    ? BestKnown<Source, Name, At> & BoxedBestKnown<Source, Name, At>['part']
    : BoxedBestKnown<Source, Name, At>['part']
  : never;
