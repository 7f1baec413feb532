// From a listening method and one name to that event's arguments.

import type { ChooseListener } from './candidates.js';
import type { IsSame } from './compare.js';
import type { Apply } from './generic.js';
import type { Overloads, SignatureFor } from './overloads.js';
import type { FromTable } from './table.js';

/**
 * In: `[Error] | [Frame]`, and one of them. Out: `[Error | Frame]`
 * In: `[Error] | []`, and one of them. Out: `[Error] | []`
 */
type Joined<All extends unknown[], One extends unknown[]> =
  IsSame<All['length'], One['length']> extends true
    ? { [At in keyof One]: All[At & keyof All] }
    : All;

/**
 * Where maps are intersected, a listener has a signature from each, and may be called by any.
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

/** In: `never`, from a listener that is typed `Function`, say. Out: `unknown[]` */
type OrWide<Args> = [Args] extends [never] ? unknown[] : Args;

/**
 * The listener for `Name`, given the signature that takes it. One that takes this name alone is
 * already exact; one that takes more may be generic.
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
      : [FromTable<Method, Name>] extends [never]
        ? ChooseListener<Method, Name, Listener>
        : FromTable<Method, Name>
  : unknown;

/**
 * In: the `on` of a ws socket, and `'message'`. Out: `[data: RawData, isBinary: boolean]`
 * In: `any`, and any name. Out: `unknown[]`
 */
export type ArgsOf<Method, Name> = 0 extends 1 & Method
  ? unknown[]
  : OrWide<ParametersOf<ListenerFor<Method, Name>>> extends infer Args extends unknown[]
    ? Args
    : unknown[];
