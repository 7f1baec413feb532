// From a source to its names and events: the public types, and the parameters built from them.

import type { ArgsOf } from './args.js';
import type { MethodOf } from './method.js';
import type { DeclaredNames, NamesOf } from './names.js';

/**
 * What a union of sources has in common, from one function for each of them.
 *
 * In: `((name: 'a' | 'b') => void) | ((name: 'b' | 'c') => void)`. Out: `'b'`
 */
type Common<Takers> = [Takers] extends [(name: infer Name extends PropertyKey) => void]
  ? Name
  : never;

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
export type EventName<Source> = Common<
  Source extends unknown
    ? (name: [MethodOf<Source>] extends [never] ? never : NamesOf<MethodOf<Source>>) => void
    : never
>;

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
  // The name comes first, so that a wrapper's declaration keeps this alias, which users can import.
  Name extends unknown ? (Source extends unknown ? ArgsOf<MethodOf<Source>, Name> : never) : never;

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
  // Spread, so that `args[0]` in a generic wrapper is worked out at the wrapper's caller too.
  [Each in Name]: { event: Each; args: [...EventArgs<Source, Each>] };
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
export type StrictName<Source, Asked> = Common<
  Source extends unknown ? (name: DeclaredNames<MethodOf<Source>, Asked>) => void : never
>;
