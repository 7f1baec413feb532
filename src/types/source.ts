// From a source to the names of its events.

import type { Amendment } from './amended.js';
import type { MethodOf } from './method.js';
import type { DeclaredNames, Literals, NamesOf } from './names.js';

/**
 * The names that all sources in a union take. Each source is given as a function that takes its
 * names.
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
 * The union of the event names that a source accepts. For a union of sources, it has the names that
 * all of them accept.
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

/** In: a ws socket. Out: `'close' | 'error' | 'message' | …`, and not any string */
export type StrictName<Source, Asked> = [Source, { asked: Asked }] extends [
  infer Known,
  { asked: infer KnownAsked },
]
  ? unknown extends Known
    ? PropertyKey
    : Common<StrictNameTakers<Known, KnownAsked>>
  : never;
