// The parameters of `iterate` and `once`. The usual call infers one `Name`, which is cheap and works
// for generic names. Every other call infers each argument whole, and that also gives the errors.

import type { Anything } from './compare.js';
import type { MethodOf } from './method.js';
import type { Literals, NeedsMore } from './names.js';
import type { EventName, StrictName } from './source.js';
import type { Through } from './via.js';
import type { Legible } from './wrapper.js';

/** What a call's events are read from, whatever the kind of its source, and with or without `via`. */
export type Seen<Source, On, Add, AddEvent, Via> = [Via] extends [undefined]
  ? Legible<Source, On, Add, AddEvent>
  : Through<Source, Via>;

export type Names = PropertyKey | readonly PropertyKey[];

/** In: `'a'`, or `readonly ['a', 'b']`, or `undefined`. Out: `'a'`, or `'a' | 'b'`, or `never` */
export type NameIn<Given> = Given extends readonly (infer Name extends PropertyKey)[]
  ? Name
  : Extract<Given, PropertyKey>;

/** Offers names for completion, and takes none: one that it took would be missing from the items. */
export type Suggested<Name> = readonly Name[] & { onlySuggested: true };

/** In: a source and `'a'`. Out: `'a' | readonly 'a'[]`, with the source's other names suggested */
export type NamesParameter<Source, Name, Strict> = Strict extends true
  ? | (Name & StrictName<Source, Name>)
    | readonly (Name & StrictName<Source, Name>)[]
    | Suggested<StrictName<Source, Name>>
  : Name | readonly Name[] | Suggested<EventName<Source>>;

/** The same for `doneOn` and `throwOn`, which share one `Name` and need not be inferred in full. */
export type EndingParameter<Source, Name, Strict> = Strict extends true
  ? StrictName<Source, Name> | readonly StrictName<Source, Name>[]
  : Name | readonly Name[] | EventName<Source> | readonly EventName<Source>[];

/** With `never` beside it a union loses its alias, so that an error lists the names themselves. */
type Allowed<Source, Given, Strict> =
  // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents
  (Strict extends true ? StrictName<Source, NameIn<Given>> : EventName<Source>) | never;

/**
 * In: a source and `['a', 'b']`. Out: the same, if the source takes both
 * In: a source and `['a', 'bb']`. Out: `readonly ('a' | 'b')[]`, which the argument then fails
 */
export type CheckedNames<Source, Given, Strict, Name = Allowed<Source, Given, Strict>> = [
  Given,
] extends [Name | readonly Name[] | undefined]
  ? Given | Suggested<Name>
  : [Given] extends [PropertyKey]
    ? Name
    : [Given] extends [readonly unknown[]]
      ? readonly Name[]
      : Name | readonly Name[];

/**
 * The compiler first looks for an overload of whose parameters the arguments are strict subtypes,
 * and only then goes by order. No source is a strict subtype of this.
 */
type TriedLast = { triedLast?: never };

/**
 * `Read` is what the events are read from. `Methods` is there only to be inferred.
 *
 * In: an emitter. Out: the same
 * In: anything else. Out: a type that the argument fails, and that says why
 */
export type CheckedSource<Source, Read = Source, Methods = never> = [Read] extends [never]
  ? Methods
  : true extends IsEventless<NonNullable<Read>>
    ? [Read] extends [PromiseLike<unknown>]
      ? 'an event emitter, not a promise of one: await it first'
      : true extends NeedsFilter<MethodOf<Read>>
        ? 'an emitter that needs only a name and a listener: to give it more, use subscribe'
        : 'an event emitter: it needs on, addListener, addEventListener, members that are events, or the option via'
    : [Read] extends [null | undefined]
      ? unknown extends Read
        ? Source
        : 'an event emitter'
      : [Read] extends [NonNullable<Read>]
        ? Source & TriedLast
        : NonNullable<Read>;

/** In: `(name: 'a', filter: Filter, listener: A) => void`. Out: `true` */
type NeedsFilter<Method> = Method extends (...args: never) => unknown
  ? NeedsMore<Method, never, unknown>
  : false;

/** In: `Date`. Out: `true` */
type IsEventless<Source> = Source extends unknown
  ? [MethodOf<Source>] extends [never]
    ? true
    : [EventName<Source>] extends [never]
      ? true
      : false
  : never;

/** In: a ws socket. Out: `'close' | 'error' | …`. A catch-all, `'*'` or a pattern declares nothing. */
type Declared<Source> = Single<Exclude<Literals<StrictName<Source, never>>, '*'>>;

/** In: `` 'a' | `user:${string}` ``. Out: `'a'` */
type Single<Name> = Name extends PropertyKey
  ? Anything extends Record<Name, true>
    ? never
    : Name
  : never;

/** The usual call is not exhaustive, but an editor completes `except` from it. */
export type NotExhaustive<Source> = false | { except: Suggested<EventName<Source>> };

export type Exhaustiveness = boolean | { except: readonly PropertyKey[] };

/**
 * What `exhaustive` has to be, given the names that the call has `Covered`.
 *
 * In: a source of `'a' | 'b'`, `true` and `'a' | 'b'`. Out: `true`
 * In: the same with only `'a'` covered. Out: `{ unhandled: 'b' }`, which `true` then fails
 */
export type CheckedExhaustive<
  Source,
  Given,
  Covered,
  Excepted = Given extends { except: infer Listed } ? NameIn<Listed> : never,
  Missing = Exclude<Declared<Source>, Covered | Excepted>,
> = [Given] extends [false | undefined]
  ? Given
  : [Excepted] extends [StrictName<Source, Excepted>]
    ? [Missing] extends [never]
      ? Given
      : [Excepted] extends [never]
        ? { unhandled: Missing }
        : { unhandled: Missing; except: unknown }
    : { except: readonly StrictName<Source, Excepted>[] };
