// From a listening method and one name to that event's arguments.

import type { ChooseListener } from './candidates.js';
import type { Apply } from './generic.js';
import type { Overloads, SignatureFor } from './overloads.js';

/**
 * In: `((data: Buffer) => void) | { handleEvent(): void } | null`. Out: `[data: Buffer]`
 */
type ParametersOf<Listener> = Listener extends (...args: infer Args) => unknown ? Args : never;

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
      : ChooseListener<Method, Name, Listener>
  : unknown;

/**
 * In: the `on` of a ws socket, and `'message'`. Out: `[data: RawData, isBinary: boolean]`
 * In: `any`, and any name. Out: `unknown[]`
 */
export type ArgsOf<Method, Name> = unknown extends Method
  ? unknown[]
  : OrWide<ParametersOf<ListenerFor<Method, Name>>>;
