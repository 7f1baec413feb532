// The second typing style: one generic signature for all events, as in socket.io and the DOM.
//
//   on<Name extends keyof Events>(name: Name, listener: Events[Name]): this
//
// `infer` replaces `Name` by its constraint, and so sees the union of all listeners. This file
// applies the signature to a single name instead. The examples use `Events = { a: A; b: B }`.
//
// It rests on undocumented checker behaviour. If that goes, `Apply` gives `NotFound`, and the types
// fall back to the union: wider, but not wrong. `npm run test:libraries` watches both.

/* eslint-disable @typescript-eslint/no-unnecessary-type-parameters, @typescript-eslint/no-unused-vars, @typescript-eslint/unified-signatures -- the probes exist for their type parameters alone */

import type { Anything, IsSame, NotFound, Or } from './compare.js';
import type { Signature, TakesListener } from './overloads.js';
import type { FromTable } from './table.js';

/**
 * Step 1, merge. To call a union of functions, the checker merges their signatures into one, and
 * keeps the type parameters of the overloaded member. This makes that result an ordinary type.
 *
 * In: `(name: 'a') => X` and `(name: string, extra: B) => Y`. Out: `(name: 'a', extra: B) => X | Y`
 *
 * The conditional only delays the step until both sides are known.
 */
export type Merge<Left, Right> = [Left] extends [unknown]
  ? // eslint-disable-next-line @typescript-eslint/no-generated-empty-object-type
    CallSignaturesOf<(Left & Anything) | (Right & Anything)>
  : never;

// An interface may not extend its own type parameter, and the compiler says so. Yet each
// instantiation does inherit the signatures of its argument, merged if that is a union. The
// directive is a JSDoc comment so that it reaches the published declarations.
/* eslint-disable @typescript-eslint/ban-ts-comment, @typescript-eslint/no-empty-object-type */
/** @ts-ignore An interface may not extend its type parameter, but inherits from the argument. */
export interface CallSignaturesOf<Union extends Anything> extends Union {}
/* eslint-enable @typescript-eslint/ban-ts-comment, @typescript-eslint/no-empty-object-type */

/**
 * Step 2, pin. Generic signatures merge only if their constraints are identical. While `Parameter`
 * is generic, this type simplifies to `Constraint` and so passes that test. When `infer` later
 * erases `Parameter`, it evaluates to `Name`.
 *
 * In: `Parameter`, `'a' | 'b'` and `'a'`. Out: `'a' | 'b'` to the merge, and `'a'` to `infer`
 */
type Pin<Parameter, Constraint, Name> = {
  [Key in keyof Parameter | string]: Key extends 'pin' ? Constraint : Name;
}['pin'];

/** Overloaded, so that the merged signature takes its type parameter from this side. */
export interface Pinned<Constraint, Name> {
  <Parameter extends Pin<Parameter, Constraint, Name>>(): never;
  <Parameter extends Pin<Parameter, Constraint, Name>>(_?: unknown): never;
}

/** The same, for a method with a second type parameter: `on<Name extends …, Context>`. */
interface PinnedOfTwo<Constraint, Name> {
  <Parameter extends Pin<Parameter, Constraint, Name>, Second>(): never;
  <Parameter extends Pin<Parameter, Constraint, Name>, Second>(_?: unknown): never;
}

/** The same, where the name comes second: `on<Context, Name extends …>`. */
interface PinnedSecond<Constraint, Name> {
  <First, Parameter extends Pin<Parameter, Constraint, Name>>(): never;
  <First, Parameter extends Pin<Parameter, Constraint, Name>>(_?: unknown): never;
}

/**
 * Step 3, isolate. Only one side of a merge may be overloaded, and `Pinned` is that side. A probe
 * is a signature that is merged into a copy of the method. Merging the method with that copy keeps
 * only the signatures that the probe left unchanged.
 *
 * In: a generic signature beside a catch-all, and `Generic<'a' | 'b'>`. Out: the generic one alone
 */
export type Isolate<Method, Probe> = Merge<Method, Merge<Method, Probe>>;
export type Generic<Constraint> = <Parameter extends Constraint>() => never;
type GenericOfTwo<Constraint> = <Parameter extends Constraint, Second>() => never;
type GenericSecond<Constraint> = <First, Parameter extends Constraint>() => never;

/** `Mark & Mark` is `Mark`, but `(Other & Mark) & Mark` is a longer union than `Other & Mark`. */
type Mark = { left: 1 } | { right: 1 };

/* eslint-disable @typescript-eslint/no-explicit-any -- `any & Mark` is `any`, which is no subtype of `Mark`. That stops a plain signature from partly matching a probe. */

/**
 * Drops the overloads that also take a selector or data. It intersects the third parameter with
 * `Mark` twice. The second time changes every signature that has a third parameter of its own.
 *
 * In: `(name, listener)` beside `(name, selector, listener)`. Out: the first alone
 */
type UpToTwo<Method> = Isolate<
  Merge<Method, (a: unknown, b: unknown, c: Mark, d: any) => never>,
  (a: unknown, b: unknown, c: Mark, d: Mark) => never
>;

/** In: `(name, listener, context?)` beside `(name, query, listener, context?)`. Out: the first alone */
type UpToThree<Method> = Isolate<
  Merge<Method, (a: unknown, b: unknown, c: unknown, d: Mark, e: any) => never>,
  (a: unknown, b: unknown, c: unknown, d: Mark, e: Mark) => never
>;

/* eslint-enable @typescript-eslint/no-explicit-any */

/**
 * Step 4, read.
 *
 * In: `(name: 'a', listener: A) => this`. Out: `['a', A]`, or `NotFound` if the merge gave nothing
 */
type Read<Merged> = Merged extends
  Anything | ((name: infer Name, listener: infer Listener) => unknown)
  ? unknown extends Listener
    ? NotFound
    : [Name, Listener]
  : NotFound;

export type ApplyPlain<Method, Constraint, Name> = Read<
  Merge<Isolate<Method, Generic<Constraint>>, Pinned<Constraint, Name>>
>;

/**
 * A probe that takes `Constraint` can merge with a catch-all. The result then still takes all of
 * `Constraint`, which a signature that was applied to one name does not.
 */
type Narrower<Found, Constraint> = Found extends [infer Taken, unknown]
  ? IsSame<Taken, Constraint> extends true
    ? NotFound
    : Found
  : NotFound;

/** For a method with several generic signatures. It first keeps those that take the same names. */
type ApplyAmongGenerics<Method, Constraint, Name> = Narrower<
  ApplyPlain<Isolate<Method, (name: Constraint) => never>, Constraint, Name>,
  Constraint
>;

type ApplyOfTwo<Method, Constraint, Name> = Read<
  Merge<Isolate<Method, GenericOfTwo<Constraint>>, PinnedOfTwo<Constraint, Name>>
>;

type ApplySecond<Method, Constraint, Name> = Read<
  Merge<Isolate<Method, GenericSecond<Constraint>>, PinnedSecond<Constraint, Name>>
>;

/**
 * For a generic signature beside longer overloads with the same type parameter. The longer ones are
 * dropped. If several short ones remain, those that take the same names are kept.
 *
 * In: `on<Name>(name, listener)` beside `on<Name>(name, selector, listener)`. Out: as `Apply`
 */
type ApplyAmongLonger<Method, Constraint, Name, Short = UpToTwo<Method>> =
  ApplyPlain<Short, Constraint, Name> extends infer Found extends Signature
    ? Found
    : Narrower<
        ApplyPlain<
          Isolate<Short, (name: Constraint, b: unknown, c: unknown, d: Mark) => never>,
          Constraint,
          Name
        >,
        Constraint
      >;

/**
 * What the name parameter accepts, as a constraint. Emittery's also takes an array of names.
 *
 * In: `'a' | 'b' | readonly ('a' | 'b')[]`. Out: `'a' | 'b'`
 */
export type ConstraintOf<Accepted> = unknown extends Accepted
  ? unknown
  : Extract<Accepted, PropertyKey>;

/**
 * All the steps: the generic signature of `Method` that takes `Accepted`, applied to `Name`.
 *
 * In: `<Name extends 'a' | 'b'>(name: Name, listener: Events[Name]) => this`, `'a' | 'b'` and `'a'`
 * Out: `['a', A]`, or `NotFound` if there is no such signature
 */
export type Apply<Method, Accepted, Name, Constraint = ConstraintOf<Accepted>> =
  Own<ApplyPlain<Method, Constraint, Name>, Accepted, Name> extends infer Found extends Signature
    ? Found
    : Own<ApplyAmongLonger<Method, Constraint, Name>, Accepted, Name> extends infer Found extends
          Signature
      ? Found
      : Own<
            ApplyAmongGenerics<Method, Constraint, Name>,
            Accepted,
            Name
          > extends infer Found extends Signature
        ? Found
        : Own<ApplyOfTwo<Method, Constraint, Name>, Accepted, Name> extends infer Found extends
              Signature
          ? [Found[0], Or<FromTable<Method, Name>, Found[1]>]
          : Own<ApplySecond<UpToThree<Method>, Constraint, Name>, Accepted, Name>;

/**
 * A merge can leave another overload standing: one for another event, or a catch-all. This rejects
 * it.
 *
 * In: `['a', A]`, `'a' | 'b'` and `'a'`. Out: `['a', A]`
 * In: `['error', E]` or `[string, E]`, with the same. Out: `NotFound`
 */
export type Own<Found, Accepted, Name> = Found extends [infer Taken, infer Listener]
  ? [Name, Taken] extends [Taken, Accepted]
    ? TakesListener<Listener> extends true
      ? Found
      : NotFound
    : NotFound
  : NotFound;
