// The parameters of `iterate` and `once`. The usual call infers one `Name`, which is cheap and works
// for generic names. The last overload infers each argument whole, and also words the errors.

import type { IfGeneric, Or } from './compare.js';
import type { Offered, Suggested } from './editor.js';
import type { MethodOf } from './method.js';
import type { Literals, NeedsMore, Single, ValueOf, WithValue } from './names.js';
import type { Emitted } from './emitted.js';
import type { EventName, StrictName } from './source.js';
import type { Through } from './via.js';
import type { Legible } from './wrapper.js';

/** The type that a call's events are read from, for any kind of source, with or without `via`. */
export type Seen<Source, On, Add, AddEvent, Via> = [Via] extends [undefined]
  ? Legible<Source, On, Add, AddEvent>
  : Through<Source, Via>;

export type Names = PropertyKey | readonly PropertyKey[];

/** In: `'a'`, or `readonly ['a', 'b']`, or `undefined`. Out: `'a'`, or `'a' | 'b'`, or `never` */
export type NameIn<Given> = Given extends readonly (infer Name extends PropertyKey)[]
  ? Name
  : Extract<Given, PropertyKey>;

type OneOrMore<Name> = Name | readonly Name[];

/**
 * In: a source and `'a'`. Out: `'a' | readonly 'a'[]`
 * In: a source and `Blank`. Out: the same for all its names, for an editor to offer
 */
type Asked<Source, Name, Taken> = 0 extends 1 & Name
  ? OneOrMore<EventName<Source>>
  : OneOrMore<Taken>;

/** The names that `strict` allows. A source that is a type parameter has no list of names yet. */
type StrictlyAllowed<Source, Asked> = IfGeneric<
  keyof Source,
  EventName<Source>,
  StrictName<Source, Asked>
>;

/** What `names` takes in the usual call. */
export type NamesParameter<Source, Name, Strict, Hint = never> = Strict extends true
  ? Asked<Source, Name, Name & StrictlyAllowed<Source, Name>> | Offered<Name, Hint>
  : Asked<Source, Name, Name> | Offered<Name, Hint>;

/**
 * The endings in a bare `IterateOptions` may be any name, and are not checked.
 *
 * In: `PropertyKey`. Out: `Names`
 * In: `'a'`, or `string`. Out: `never`
 */
export type Unchecked<Ending> = [PropertyKey] extends [Ending] ? OneOrMore<Ending> : never;

/** In: `'a'`. Out: `'a'`. In: `PropertyKey`. Out: `never` */
export type Checked<Ending> = [PropertyKey] extends [Ending] ? never : Ending;

/**
 * What `doneOn` or `throwOn` takes in the usual call, where `Ending` need not be inferred in full.
 */
export type Endings<Source, Ending, Strict> =
  | (Strict extends true
      ? OneOrMore<StrictlyAllowed<Source, Ending>>
      : OneOrMore<EventName<Source>>)
  | Unchecked<Ending>;

/**
 * The items after `filter`. They are `Kept` if a type guard narrows to a subtype of `Item`. The
 * index stops the compiler from inferring `Kept` from the type that the caller expects.
 */
export type Narrowed<Item, Kept> = [Kept] extends [never]
  ? Item
  : [Kept] extends [Item]
    ? [Kept][Kept extends unknown ? 0 : never]
    : Item;

/** In: `Names.Join`. Out: `Names.Join | 'join'` */
type OrValue<Name> =
  // With `never` beside it a union loses its alias, so that an error lists the names themselves.
  // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents
  (Name extends unknown ? Name | ValueOf<Single<Name>> : never) | never;

/** With `never` beside it a union loses its alias, so that an error lists the names themselves. */
type Allowed<Source, Given, Strict> =
  // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents
  OrValue<Strict extends true ? StrictName<Source, NameIn<Given>> : EventName<Source>> | never;

/**
 * The names of an argument, spelt as the source declares them.
 *
 * In: a source whose names are the enum `Names`, and `['join']`. Out: `Names.Join`
 */
type NamesAsDeclared<Source, Given, Name = NameIn<Given>> = Name extends PropertyKey
  ? Name extends Literals<EventName<Source>>
    ? Name
    : Or<WithValue<Single<EventName<Source>>, Single<Name>>, Name>
  : never;

/** The items for a `names` argument that was inferred whole. */
export type CheckedItems<Source, Given> =
  // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents -- as in `Emitted`
  Emitted<Source, NamesAsDeclared<Source, Given>> | never;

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
 * The same for `doneOn` or `throwOn`. Here only the names are inferred, and not the whole option.
 *
 * In: a source and `'bb'`. Out: `'a' | 'b' | readonly ('a' | 'b')[]`, which the option then fails
 */
export type CheckedEnding<Source, Ending, Strict, Name = Allowed<Source, Ending, Strict>> = [
  PropertyKey,
] extends [Ending]
  ? Names
  : [Ending] extends [Name]
    ? OneOrMore<Ending> | Suggested<Name>
    : Name | readonly Name[];

/**
 * Refuses a listener in place of the options. `Returned` is inferred only from a function, through
 * the last branch. In `Parameters<typeof once>` it is `unknown` or `any`, and the result is the
 * options.
 *
 * In: the options, and `never`. Out: the options
 * In: the options, and `void`. Out: a type that the function fails, and that says why
 */
export type NoListener<Options, Returned> = [Returned] extends [never]
  ? Options
  : [Returned] extends [unknown]
    ? unknown extends Returned
      ? Options
      : 'options, not a listener: the events come in what the call returns'
    : (...args: never) => Returned;

/**
 * The compiler tries the overloads twice, and the first time it accepts only strict subtypes. No
 * source is a strict subtype of this type, so the last overload cannot win over an earlier one.
 */
type TriedLast = { triedLast?: never };

/**
 * `Read` is what the events are read from. `Methods` is there only to be inferred.
 *
 * In: an emitter. Out: a type that it fits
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
        ? object & TriedLast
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
  Missing = Exclude<Declared<Source>, WithValue<Declared<Source>, Covered | Excepted>>,
> = [Given] extends [false | undefined]
  ? Given
  : [Excepted] extends [OrValue<StrictName<Source, Excepted>>]
    ? [Missing] extends [never]
      ? Given
      : [Excepted] extends [never]
        ? { unhandled: Missing }
        : { unhandled: Missing; except: unknown }
    : { except: readonly StrictName<Source, Excepted>[] };
