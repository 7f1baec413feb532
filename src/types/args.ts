// From a listening method and one name to that event's arguments.

import type { ChooseListener } from './candidates.js';
import type { Anything, IsGeneric, IsSame, NotFound, Or } from './compare.js';
import type { HasDefaultListener } from './defaulted.js';
import type { ApplyFirst } from './fallback.js';
import type { Apply, Own } from './generic.js';
import type { FromKey } from './keyed.js';
import type { IsOverloaded, Overloads, SignatureFor } from './overloads.js';
import type { FromTable } from './table.js';

/**
 * Joins tuples of equal length, position by position.
 *
 * In: `[Error] | [Frame]`, and one of them. Out: `[Error | Frame]`
 * In: `[Error] | []`, and one of them. Out: `[Error] | []`
 */
type Joined<All extends unknown[], One extends unknown[]> =
  IsSame<All['length'], One['length']> extends true
    ? { [At in keyof One]: All[At & keyof All] }
    : All;

/**
 * If two maps are intersected, a listener has one signature from each map, and either may be called.
 *
 * In: `((data: Buffer) => void) | { handleEvent(): void } | null`. Out: `[data: Buffer]`
 * In: `((error: Error) => void) & ((frame: Frame) => void)`. Out: `[frame: Error | Frame]`
 */
type ParametersOf<Listener> = Listener extends {
  (...args: infer First): unknown;
  (...args: infer Second): unknown;
  (...args: infer Third): unknown;
  (...args: infer Fourth): unknown;
}
  ? IsSame<First, Fourth> extends true
    ? Fourth
    : Joined<First | Second | Third | Fourth, Fourth>
  : never;

/**
 * Libraries write `Events[Name] & any[]` to fit a rest parameter. Spreading that type would give
 * `any[]`.
 *
 * In: `[x: number] & any[]`. Out: `[x: number]`
 */
type WithoutArray<Args> = Args extends
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  Anything | (infer Tuple & any[] & unknown[] & readonly any[] & readonly unknown[])
  ? Tuple extends readonly unknown[]
    ? [...Tuple]
    : Args
  : never;

/** In: `(...args: any[]) => void`. Out: `true` */
type TakesAny<Listener> = [Listener] extends [(...args: infer Args) => unknown]
  ? // eslint-disable-next-line @typescript-eslint/no-explicit-any
    IsSame<Args, any[]>
  : false;

/** Tries the rarer typing styles, after `Apply` has found nothing. */
type RarerListener<Method, Name, Accepted, Listeners> = (
  IsOverloaded<Method> extends true
    ? Own<ApplyFirst<Method, Accepted, Name>, Accepted, Name>
    : NotFound
) extends [unknown, infer Exact]
  ? Exact
  : (
        TakesAny<Listeners> extends true ? HasDefaultListener<Method, Accepted, Listeners> : false
      ) extends true
    ? unknown
    : Or<FromTable<Method, Name> | FromKey<Method, Name>, ChooseListener<Method, Name, Listeners>>;

/**
 * The listener for `Name`, given the signature that takes it. A signature for this name alone is
 * already exact. A signature that takes more names may be generic.
 *
 * In: `['a', A]` and `'a'`. Out: `A`
 * In: `['a' | 'b', A | B]` and `'a'`. Out: `A`
 */
export type ListenerFor<
  Method,
  Name,
  Found = SignatureFor<Overloads<Method>, Name>,
> = Found extends [infer Accepted, infer Listener]
  ? [Accepted] extends [Name]
    ? Listener
    : Apply<Method, Accepted, Name> extends [unknown, infer Exact]
      ? Exact
      : RarerListener<Method, Name, Accepted, Listener>
  : unknown;

/**
 * The arguments of an event, once they are known. They are inside an object so that a result whose
 * arguments are a type parameter differs from a result that the compiler has deferred.
 */
export type Resolved<Args> = { args: Args };

/**
 * In: `(data: Buffer) => void`. Out: `Resolved<[data: Buffer]>`
 * In: `(...args: Args) => void`, where `Args` is a type parameter. Out: `Resolved<Args>`
 * In: `Function`. Out: `Resolved<unknown[]>`
 */
export type ArgsOfListener<Listener> = [Listener] extends [infer Known]
  ? IsGeneric<ParametersOf<Known>, Known> extends true
    ? Resolved<ParametersOf<Known>>
    : Resolved<Or<WithoutArray<ParametersOf<Known>>, unknown[]>>
  : never;

/**
 * In: the `on` of a ws socket, and `'message'`. Out: `Resolved<[data: RawData, isBinary: boolean]>`
 * In: `any`. Out: `Resolved<unknown[]>`
 */
export type ArgsOf<Method, Name> = 0 extends 1 & Method
  ? Resolved<unknown[]>
  : ArgsOfListener<ListenerFor<Method, Name>>;
