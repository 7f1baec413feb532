// From a source to its names and events: the public types, and the parameters built from them.

import type { Amendment } from './amended.js';
import type { All, ExactArgs, Lookup } from './lookup.js';
import type { MethodOf } from './method.js';
import type { DeclaredNames, Literals, NamesOf } from './names.js';

/**
 * What a union of sources has in common, from one function for each of them.
 *
 * In: `((name: 'a' | 'b') => void) | ((name: 'b' | 'c') => void)`. Out: `'b'`
 */
type Common<Takers> = [Takers] extends [(name: infer Name extends PropertyKey) => void]
  ? Name
  : never;

/** For each member of `Source`, a function that takes its names. */
type NameTakers<Source> =
  Source extends Amendment<infer Original, infer Events>
    ? (name: keyof Events | EventName<Original>) => void
    : (name: [MethodOf<Source>] extends [never] ? never : NamesOf<MethodOf<Source>>) => void;

/** The same for the names that `strict` allows. */
type StrictNameTakers<Source, Asked> =
  Source extends Amendment<infer Original, infer Events>
    ? (name: keyof Events | Literals<StrictName<Original, Asked>>) => void
    : (name: DeclaredNames<MethodOf<Source>, Asked>) => void;

/**
 * The event names that a source takes. For a union of sources, those that all of them take.
 *
 * @example
 * ```ts
 * import { once, type EventName } from 'emitloop';
 *
 * const within = <Source, Name extends EventName<Source>>(source: Source, name: Name, ms: number) =>
 *   once(source, name, { timeout: ms });
 * ```
 */
export type EventName<Source> = [Source, true] extends [infer Known, infer IsKnown]
  ? unknown extends IsKnown
    ? PropertyKey
    : 0 extends 1 & Known
      ? PropertyKey
      : Common<NameTakers<Known>>
  : never;

/**
 * The arguments of one of a source's events, as a tuple.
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
 * One argument of one of a source's events. By default it is the first, which `payloads()` yields.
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
 * A map from each name that a source declares to the arguments of that event.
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
 * `Emitted` as a map from each name to its item. The declaration of a wrapper that has no return
 * annotation is written in terms of it.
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
 * What a loop over these names gives: `{ event, args }`, one union member for each name.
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

/** In: a ws socket. Out: `'close' | 'error' | 'message' | …`, and not any string */
export type StrictName<Source, Asked> = [Source, { asked: Asked }] extends [
  infer Known,
  { asked: infer KnownAsked },
]
  ? unknown extends Known
    ? PropertyKey
    : Common<StrictNameTakers<Known, KnownAsked>>
  : never;

/**
 * The item for one name, whose arguments are also known to be `Args`. Prefer `Emitted`. This type
 * exists so that published declarations that name it keep compiling.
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
  args: Also<EventArgs<Source, Name>, Args>;
};

type Also<Exact, Known> = Exact extends Known ? Exact : Exact & Known;
