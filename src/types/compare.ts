/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unnecessary-type-parameters -- these are the compiler's own idioms */

/**
 * Every function and object. `Method extends Anything | Pattern` always holds, so the compiler
 * fills in the `infer`s of the pattern without then checking that the method fits it.
 */
export type Anything = {};

/** What a search gives in vain. Without `strictNullChecks`, `undefined` would pass for any find. */
export type NotFound = false;

/** In: `never` and `B`. Out: `B` */
export type Or<Found, Otherwise> = [Found] extends [never] ? Otherwise : Found;

/** `Type`, which is inferred from here only if it is from nowhere else. */
export type LastResort<Type> = [Type] extends [unknown] ? Type : Type;

/**
 * Whether two types are identical, which is more than being assignable both ways.
 *
 * `IsSame<[string], [string]>` is `true`; `IsSame<[string], [any]>` is `false`.
 */
export type IsSame<Left, Right> =
  (<Probe>() => Probe extends Left ? 1 : 2) extends <Probe>() => Probe extends Right ? 1 : 2
    ? true
    : false;

/**
 * While `Type` depends on a type parameter the compiler simplifies this with `'generic'` for the key.
 * Once it is concrete, the key is `string`.
 *
 * In: `keyof Listeners`. Out: `Then`
 * In: `'a' | 'b'`. Out: `Otherwise`
 */
export type IfGeneric<Type, Then, Otherwise> = {
  [Key in (Type & PropertyKey) | string]: Key extends 'generic' ? Then : Otherwise;
}['generic'];

/**
 * The same as an answer, which is given as soon as `Awaiting` is known, be `Type` known or not. The
 * test is made on objects so that it waits for nothing else.
 *
 * In: `keyof this` and any method. Out: `true`
 */
export type IsGeneric<Type, Awaiting> = [Awaiting, { is: true }] extends [
  unknown,
  { is: IfGeneric<Type, true, false> },
]
  ? true
  : false;
