// The third typing style: a generic signature whose names depend on another type parameter, as in
// BullMQ's QueueEvents. No probe can repeat that constraint, so `Apply` finds nothing.
//
//   on<Events extends Known, Name extends keyof Events>(name: Name, listener: Events[Name]): this
//
// The real listener is one member of the union that `infer` sees, so each member is tried in turn.
// The examples use `Known = { a: (n: number) => void; b: () => void; c: (s: string) => void }`.

import type { IsOverloaded } from './overloads.js';

/**
 * Forces a comparison in one direction, also without `strictFunctionTypes`. No real type has this
 * member.
 */
type OneWay = { oneWay: true };

/**
 * The listeners that the method takes for `Name`: the real one, and those with fewer or wider
 * parameters.
 *
 * In: `'a'` and all three listeners. Out: `((n: number) => void) | (() => void)`
 */
type Fitting<Method, Name, Listener> = Listener extends unknown
  ? Method extends (name: Name, listener: Listener & OneWay) => unknown
    ? Listener
    : never
  : never;

/**
 * The listeners with the most specific parameters. The real listener is always among them.
 *
 * In: `((n: number) => void) | (() => void)`. Out: `(n: number) => void`
 */
type Fullest<Listener, All = Listener> = Listener extends (...args: infer Args) => unknown
  ? [All] extends [(...args: { [At in keyof Args]: Args[At] & OneWay }) => unknown]
    ? Listener
    : never
  : never;

/**
 * Narrows `Listeners` to the one for `Name`. The compiler compares an overloaded method with its
 * type parameters erased, so that any listener would fit; such a method keeps the whole union.
 *
 * In: `'a'` and all three listeners. Out: `(n: number) => void`
 */
export type ChooseListener<Method, Name, Listeners> =
  IsOverloaded<Method> extends false
    ? Fullest<Fitting<Method, Name, Listeners>> extends infer Chosen
      ? [Chosen] extends [never]
        ? Listeners
        : Chosen
      : never
    : Listeners;
