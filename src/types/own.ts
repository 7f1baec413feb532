// A generic base class that adds an event of its own to its subclass's map, and reads it itself.
//
//   class Connection<Events> extends Bus<Events & { closed: number }>
//
// The usual steps ask questions of the map, and so wait for the subclass. These ask none.

/* eslint-disable @typescript-eslint/no-unused-vars, @typescript-eslint/no-generated-empty-object-type -- as in `generic.ts` */

import type { Anything } from './compare.js';
import type { CallSignaturesOf, Generic, Isolate, Merge, Pinned } from './generic.js';
import type { FewSlots } from './slots.js';
import type { EventArgs } from './source.js';

/** Holds a step back until `On` is known, but not until the map in `Type` is. */
type Once<On, Type> = [On] extends [unknown] ? Type : never;

/**
 * The names of the first overload. Emittery's also takes an array of them.
 *
 * In: the `on` of that class. Out: `keyof Events | 'closed'`
 */
type NamesIn<On> =
  Once<On, { accepted: NonNullable<FewSlots<On>[0]>[0] }> extends
    Anything | { accepted: infer Names | readonly (infer _)[] }
    ? Names
    : never;

type Applied<On, Name, Names = NamesIn<On>> = Merge<
  Isolate<On, Generic<Names>>,
  Pinned<Names, Name>
>;

/**
 * A listener that is itself generic is read by its constraint.
 *
 * In: the `on` of that class, and `'closed'`. Out: `[payload: (Events & { closed: number })['closed']]`
 */
export type OwnArgs<On, Name> =
  Applied<On, Name> extends Anything | ((name: never, listener: infer Listener) => unknown)
    ? Once<On, CallSignaturesOf<Listener & Anything>> extends
        Anything | ((...args: infer Args) => unknown)
      ? Args
      : never
    : never;

/** Both types for as long as `Exact` is generic, and then `Exact` alone. */
type Meanwhile<Exact, Known> = Exact extends Known ? Exact : Exact & Known;

/**
 * An item whose source's map of events is generic, but known to give `Args` for this name. The
 * declaration of a generic base class that reads its own event is written in terms of it.
 *
 * @example
 * ```ts
 * import type { Emitter, OwnEvent } from 'emitloop';
 *
 * type Closed = OwnEvent<Emitter<{ closed: [code: number] }>, 'closed', [number]>;
 * // { event: 'closed'; args: [code: number] }
 * ```
 */
export type OwnEvent<Source, Name extends PropertyKey, Args> = {
  event: Name;
  args: Meanwhile<[...EventArgs<Source, Name>], Args>;
};
