// Which of a source's methods the types are read from. `adapters/methods.ts` makes the same choice.

import type { AnyEmitter, MembersMethod } from './members.js';

/**
 * A source as its three possible methods. Inferring these in place of the source itself is what
 * lets `iterate(this, …)` and `Source extends Socket` work: the compiler cannot look into a type
 * parameter, but it does infer from its constraint.
 */
export type Methods<On, AddListener, AddEventListener> = {
  on?: On;
  addListener?: AddListener;
  addEventListener?: AddEventListener;
} & AnyEmitter;

/**
 * Accepts `this` or a type parameter. The last branch is never taken, and exists to be inferred
 * from. `Source` is only there, because checking an intersection with it would read all of its
 * members.
 */
export type SourceOf<Source, On, AddListener, AddEventListener> = [On] extends [unknown]
  ? NoUnion<Source> & AnyEmitter
  : Source & Methods<On, AddListener, AddEventListener>;

/** The variance annotation keeps the comparison strict, also without `strictFunctionTypes`. */
type Taker<in Value> = (value: Value) => void;

/**
 * Refuses a union, whose methods would be inferred from one member alone. A type parameter passes.
 *
 * In: `Socket`, or `this`. Out: `unknown`
 * In: `Socket | Worker`. Out: `never`
 */
type NoUnion<Source> = [Source extends unknown ? Taker<Source> : never] extends [Taker<Source>]
  ? unknown
  : never;

/** Whether a method takes a callback and no name, as the `addListener` of a MediaQueryList does. */
type IsNameless<Method> = Method extends (...args: infer Args) => unknown
  ? Args['length'] extends 1
    ? true
    : false
  : false;

/**
 * The preferred one of three methods, where `unknown` stands for one that is absent.
 *
 * In: `unknown`, `Add` and `AddEvent`. Out: `Add`
 */
type Preferred<On, AddListener, AddEventListener> = unknown extends On
  ? unknown extends AddListener
    ? AddEventListener
    : IsNameless<AddListener> extends true
      ? unknown extends AddEventListener
        ? never
        : AddEventListener
      : AddListener
  : On;

/** The simplest source that has the same events as one with these methods. */
export type SourceWith<On, AddListener, AddEventListener> =
  // With `never` beside it the result loses this alias, so a hover prints one method and not three.
  // eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents
  { on: Preferred<On, AddListener, AddEventListener> } | never;

/**
 * In: a ws socket. Out: its `on`
 * In: `AbortSignal`. Out: its `addEventListener`
 * In: an xterm terminal. Out: a method that stands for its `onData`, `onKey` and so on
 * In: `Date`. Out: `never`
 *
 * It avoids `infer`, which compares the method with itself. For a method that returns `this`, that
 * can compare every member of the source, including a wrapper whose type depends on this one.
 */
export type MethodOf<Source> = Source extends { on: unknown }
  ? Source['on']
  : Source extends { addEventListener: unknown }
    ? Preferred<
        unknown,
        Source extends { addListener: unknown } ? Source['addListener'] : unknown,
        Source['addEventListener']
      >
    : Source extends { addListener: unknown }
      ? IsNameless<Source['addListener']> extends true
        ? never
        : Source['addListener']
      : MembersMethod<Source>;
