// A source whose map of events is itself generic, such as `this` in this class:
//
//   class Connection<Events> extends Bus<Events & { closed: number }>
//
// The usual steps test a name against the map, so the compiler defers them until the map is known.
// The steps in this file apply the generic signature to the name without such a test.

/* eslint-disable @typescript-eslint/no-unused-vars, @typescript-eslint/no-generated-empty-object-type -- as in `generic.ts` */

import type { ArgsOf, ArgsOfListener } from './args.js';
import type { After, Anything, IsGeneric } from './compare.js';
import type { CallSignaturesOf, Generic, Isolate, Merge, Pinned } from './generic.js';
import type { Fit, Overloads } from './overloads.js';
import type { FewSlots } from './slots.js';

/** In: the `on` of a `TypedEmitter<Listeners>`. Out: `keyof Listeners` */
export type AcceptedBy<Method> = FewSlots<Method>[number][0];

/** In: the `on` of a `TypedEmitter<Listeners>`. Out: `true` */
export type HasGenericMap<Method> = IsGeneric<AcceptedBy<Method>, Method>;

/**
 * The names of the signature over the generic map. Emittery's also takes an array of them.
 *
 * In: `[keyof Events | readonly (keyof Events)[], A] | ['*', B]`. Out: `keyof Events`
 */
type GenericNames<Each> = Each extends [infer Accepted, unknown]
  ? IsGeneric<Accepted, Each> extends true
    ? After<Each, { accepted: Accepted }> extends
        Anything | { accepted: infer Names | readonly (infer _)[] }
      ? Names
      : never
    : never
  : never;

/**
 * The listeners of the other signatures that take `Name` in the wanted way.
 *
 * In: `[keyof Events, A] | ['*', B]`, `'*'` and `'by name'`. Out: `B`
 */
type OtherListeners<Each, Name, Wanted> = Each extends [infer Accepted, infer Listener]
  ? IsGeneric<Accepted, Each> extends true
    ? never
    : Fit<Each, Name> extends Wanted
      ? Listener
      : never
  : never;

/**
 * The listener of the generic signature over `Names`, for a `Name` that may be generic too.
 *
 * In: the `on` of a `Bus<Events>`, `keyof Events` and `Name`. Out: `(payload: Events[Name]) => void`
 */
export type Applied<Method, Names, Name> =
  Merge<Isolate<Method, Generic<Names>>, Pinned<Names, Name>> extends
    Anything | ((name: never, listener: infer Listener) => unknown)
    ? Listener
    : never;

/** In: the `on` of a `Bus<Events>`, and `'closed'`. Out: `(payload: Events['closed']) => void` */
export type ListenerOverMap<Method, Name> = Applied<
  Method,
  GenericNames<Overloads<Method>[number]>,
  Name
>;

/**
 * The parameters of a listener. If the listener is generic, they are those of its constraint. In an
 * intersection of two maps, the signature that says more is preferred.
 *
 * In: `(Listeners & { closed(code: number): void })['closed']`. Out: `[code: number]`
 */
export type ArgsByConstraint<Listener, Awaiting> =
  After<Awaiting, CallSignaturesOf<Listener & Anything>> extends
    Anything | { (...args: infer First): unknown; (...args: infer Last): unknown }
    ? unknown[] extends Last
      ? First
      : Last
    : never;

/**
 * The arguments that a plain listener gets, if no map can change which signature takes the name.
 * Otherwise the result is `ArgsOf`, which stays deferred until the map is known.
 *
 * In: the `on` of a `Bus<Events>`, and `'closed'`. Out: `Resolved<[payload: Events['closed']]>`
 */
export type ArgsOverMap<
  Method,
  Name,
  Each = Overloads<Method>[number],
  Named = OtherListeners<Each, Name, 'alone' | 'by name'>,
  CatchAll = OtherListeners<Each, Name, 'catch-all' | 'vague'>,
  Listener = ListenerOverMap<Method, Name>,
> = [Named] extends [never]
  ? [CatchAll] extends [never]
    ? unknown extends Listener
      ? ArgsOf<Method, Name>
      : ArgsOfListener<Listener>
    : ArgsOf<Method, Name>
  : ArgsOfListener<Named>;
