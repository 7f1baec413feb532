// Small tools for comparing types, and for controlling when the compiler evaluates them.
//
// The compiler defers a conditional type while its test depends on a type parameter. Until then it
// uses the type's constraint, which it finds by evaluating both branches with `unknown` for each
// `infer`. Many types in this folder rely on that:
//
//   [Source] extends [infer Known] ? (unknown extends Known ? WhileGeneric : Exact<Known>) : never
//
// Generic code sees only `WhileGeneric`, so the compiler never expands `Exact` for a type parameter.
// Such an expansion takes tens of thousands of steps, and can exceed the compiler's depth limit.

/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unnecessary-type-parameters -- these are the compiler's own idioms */

/**
 * Matches every function and object. `Method extends Anything | Pattern` always holds, so the
 * compiler fills in each `infer` of the pattern without checking that the method fits the pattern.
 */
export type Anything = {};

/** The result of a failed search. `undefined` would match any result without `strictNullChecks`. */
export type NotFound = false;

/** In: `never` and `B`. Out: `B` */
export type Or<Found, Otherwise> = [Found] extends [never] ? Otherwise : Found;

/** The same as `Type`, but the compiler infers from it only if it has no other candidate. */
export type LastResort<Type> = [Type] extends [unknown] ? Type : Type;

/** The same as `Type`, but deferred for as long as `Awaiting` is a type parameter. */
export type After<Awaiting, Type> = [Awaiting] extends [unknown] ? Type : never;

/**
 * Whether two types are identical, which is stricter than being assignable both ways.
 *
 * `IsSame<[string], [string]>` is `true`; `IsSame<[string], [any]>` is `false`.
 */
export type IsSame<Left, Right> =
  (<Probe>() => Probe extends Left ? 1 : 2) extends <Probe>() => Probe extends Right ? 1 : 2
    ? true
    : false;

/**
 * Chooses a parameter's type by whether `Type` depends on a type parameter. While it does, the
 * compiler simplifies this type with `'generic'` as the key. Otherwise the key is `string`.
 *
 * In: `keyof Listeners`. Out: `Then`
 * In: `'a' | 'b'`. Out: `Otherwise`
 */
export type IfGeneric<Type, Then, Otherwise> = {
  [Key in (Type & PropertyKey) | string]: Key extends 'generic' ? Then : Otherwise;
}['generic'];

/**
 * Whether the compiler has deferred `Type`, because it depends on a type parameter. The answer is
 * final as soon as `Awaiting` is known. Nothing can be inferred from a deferred conditional type,
 * so `IsResolved` is then `unknown`.
 *
 * In: `keyof this` and any method. Out: `true`
 * In: `{ on: Method<Events> }` and any method. Out: `false`, because an object is never deferred
 */
export type IsGeneric<Type, Awaiting> =
  After<Awaiting, { probe: After<Type, { isResolved: true }> }> extends
    Anything | { probe: { isResolved: infer IsResolved } }
    ? unknown extends IsResolved
      ? true
      : false
    : never;
