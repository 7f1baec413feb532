// A name that carries the type of its payload, in a property that exists only for the compiler.
//
//   type Key<Payload> = string & { payload?: Payload };
//   on<Payload>(key: Key<Payload>, listener: (payload: Payload) => void): Off
//
// Each type in that property is tried as `Payload`. With the right one, the key's type equals the
// name's.

import type { IsSame, Or } from './compare.js';
import type { ApplyPlain } from './generic.js';

/** In: `Key<number>`. Out: `'payload'`. In: `'a'`. Out: `never` */
type BrandOf<Name> = Exclude<keyof Name, Name extends string ? keyof string : keyof symbol>;

/** In: `A | undefined`. Out: `[A | undefined] | [A]`. In: `(payload: A) => void`. Out: also `[A]` */
type Guesses<Held> =
  | [Held]
  | [Exclude<Held, undefined>]
  | (Held extends (payload: infer Payload) => infer Result ? [Payload] | [Result] : never);

/** In: that method, `Key<number>` and `[number]`. Out: `[Key<number>, (payload: number) => void]` */
type Confirmed<Method, Name, Guess> = Guess extends [infer Payload]
  ? ApplyPlain<Method, unknown, Payload> extends [infer Key, infer Listener]
    ? IsSame<Key, Name> extends true
      ? [Key, Listener]
      : never
    : never
  : never;

/**
 * `Key<A>` and `Key<A | undefined>` have the same shape. Of the two, only the name's own type adds
 * no member to a union with the name.
 */
type OfSameType<Name, Found> = Found extends [infer Key, infer Listener]
  ? IsSame<Key | Name, Name> extends true
    ? Listener
    : never
  : never;

/**
 * In: that method and `Key<number>`. Out: `(payload: number) => void`
 * In: any method and a name with no brand. Out: `never`
 */
export type FromKey<Method, Name, Brand = BrandOf<Name>> = Brand extends keyof Name
  ? Confirmed<Method, Name, Guesses<Name[Brand]>> extends infer Found extends unknown[]
    ? Or<OfSameType<Name, Found>, Found[1]>
    : never
  : never;
