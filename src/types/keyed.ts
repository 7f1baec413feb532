// A name that carries the type of its payload, in a property that exists only for the compiler.
//
//   type Key<Payload> = string & { payload?: Payload };
//   on<Payload>(key: Key<Payload>, listener: (payload: Payload) => void): Off
//
// Each type in the name's brand is tried for `Payload`. The right one gives the name back.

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
 * `Key<A>` and `Key<A | undefined>` have the same shape. Only the very type of the name adds no
 * member to a union with it.
 */
type Very<Name, Found> = Found extends [infer Key, infer Listener]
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
    ? Or<Very<Name, Found>, Found[1]>
    : never
  : never;
