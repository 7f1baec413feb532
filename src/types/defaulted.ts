// A listener that is a type parameter whose default depends on the name, as in xrpl.
//
//   on<Name extends keyof Events, Listener extends AnyFunction = Events[Name]>(name: Name, listener: Listener): this
//
// The compiler uses a default only in a call, and `infer` sees the constraint. So the payloads
// cannot be read. This file detects the style, so that the result is `unknown` and not `any`.

/* eslint-disable @typescript-eslint/no-unnecessary-type-parameters, @typescript-eslint/no-unused-vars, @typescript-eslint/unified-signatures -- the probes exist for their type parameters alone */

import type { ConstraintOf, Isolate, Merge } from './generic.js';

type OfTwo<Names, Listeners> = <Name extends Names, Listener extends Listeners>() => never;

/**
 * Overloaded, so that a merged signature takes its type parameters, and defaults, from this side.
 */
type NoDefault<Names, Listeners> = {
  <Name extends Names, Listener extends Listeners>(): never;
  <Name extends Names, Listener extends Listeners>(_?: unknown): never;
};

type IdleDefault<Names, Listeners> = {
  <Name extends Names, Listener extends Listeners = Listeners>(): never;
  <Name extends Names, Listener extends Listeners = Listeners>(_?: unknown): never;
};

type Overloaded<Method> = Method & (() => never);

type IsCallable<Merged> = Merged extends (...args: never) => unknown ? true : false;

/**
 * Whether a signature stays the same when it is given the defaults of `Defaults`. Where both sides
 * are overloaded, a merge keeps only what is identical.
 */
type Has<Signature, Defaults> = IsCallable<
  Merge<Merge<Signature, Defaults>, Overloaded<Signature>>
>;

/**
 * In: that method, `'a' | 'b'` and `AnyFunction`. Out: `true`
 * In: the same with no default, or with `AnyFunction` for it. Out: `false`
 */
export type HasDefaultListener<
  Method,
  Accepted,
  Listeners,
  Names = ConstraintOf<Accepted>,
  Signature = Isolate<Overloaded<Method>, OfTwo<Names, Listeners>>,
> =
  IsCallable<Signature> extends true
    ? true extends
        Has<Signature, NoDefault<Names, Listeners>> | Has<Signature, IdleDefault<Names, Listeners>>
      ? false
      : true
    : false;
