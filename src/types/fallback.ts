// A generic signature before a fallback that is generic over the same names, as in Handsontable.
//
//   on<Name extends keyof Events>(name: Name, listener: Events[Name]): void
//   on<Name extends keyof Events>(name: Name, listener: AnyFunction): void
//
// No probe can tell the two apart. But a merge keeps the first of several identical signatures, so
// this file makes them identical for as long as `Name` is generic.

import type { IsGeneric } from './compare.js';
import type { ApplyPlain, ConstraintOf, Generic, Isolate, Merge } from './generic.js';

/** Reduces whatever it is intersected with to `never`, until `Parameter` is given a name. */
type Blur<Parameter, Constraint> = { isGeneric: IsGeneric<Parameter, Constraint> } & {
  isGeneric: false;
};

type Blurring<Constraint> = <Parameter extends Constraint>(
  name: unknown,
  listener: Blur<Parameter, Constraint>,
) => never;

/**
 * In: that method, `'a' | 'b'` and `'a'`. Out: `['a', Events['a'] & { isGeneric: false }]`
 * In: a method with no generic signature. Out: `NotFound`
 */
export type ApplyFirst<Method, Accepted, Name, Constraint = ConstraintOf<Accepted>> = ApplyPlain<
  Merge<Isolate<Method, Generic<Constraint>>, Blurring<Constraint>>,
  Constraint,
  Name
>;
