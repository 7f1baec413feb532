// Calls whose source is `this`, a type parameter, or an emitter with a generic map of events.
// `Simple` is always `{ on: Method }`, where `Method` is the listening method of that source.

import type { IfGeneric, IsGeneric } from './compare.js';
import type { Emitted, ExactArgs, OwnEvent } from './emitted.js';
import type { SourceOf, SourceWith } from './method.js';
import type { AcceptedBy } from './open-map.js';

/** Accepts only an emitter whose map is generic, so that no other call selects the overload. */
export type OverUnknownMap<Source, On, Add, AddEvent> = SourceOf<Source, On, Add, AddEvent> &
  IfGeneric<AcceptedBy<SourceWith<On, Add, AddEvent>['on']>, unknown, never>;

/** The same for a map that holds the listeners themselves, which lets the map be inferred. */
export type OverUnknownListeners<Listeners> = {
  on(name: keyof Listeners, listener: NoInfer<Listeners[keyof Listeners]>): unknown;
} & IfGeneric<keyof Listeners, unknown, never>;

/** The wrapper's own signature checks a generic name. A literal name is checked against `on`. */
export type NamesOverMap<
  Simple extends { on: unknown },
  Name,
  Accepted = AcceptedBy<Simple['on']>,
> = (Name | readonly Name[]) & IfGeneric<Name, unknown, Accepted | readonly Accepted[]>;

/**
 * The items. If their arguments are known, they are plain objects. Otherwise a declaration has to
 * print the source, and cannot print `Simple` if its method mentions `this`.
 *
 * In: `this`, `{ on(…): this }` and `'a'`. Out: `{ event: 'a'; args: [A] }`
 * In: the same and a generic name. Out: `Emitted<this, Name>`
 */
export type WrappedItems<Source, Simple extends { on: unknown }, Name extends PropertyKey> =
  IsGeneric<Name, Simple['on']> extends true
    ? Emitted<Source, Name>
    : IsGeneric<ExactArgs<Simple, Name>, Simple['on']> extends true
      ? { [Each in Name]: OwnEvent<Source, Each> }[Name]
      : Emitted<Simple, Name>;

/**
 * The source itself, or its methods if it is `this` or a type parameter.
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
