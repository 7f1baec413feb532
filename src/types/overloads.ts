// The first typing style: one overload for each event, as in ws, ioredis and Playwright.

import type { IsSame, NotFound } from './compare.js';
import type { FewSlots, ManySlots, NextSlot } from './slots.js';

/** One way to call a listening method. */
export type Signature = [name: unknown, listener: unknown];

/**
 * The signatures of a method, in order. A generic one shows its constraint in place of the name.
 *
 * In: `{ (name: 'open', listener: A): void; (name: string, listener: B): void }`
 * Out: `[['open', A], …, ['open', A], [string, B]]`
 *
 * Spare slots repeat the first overload. So if the first four slots are equal, the short list has
 * every overload. Trying the short list first is cheaper for most emitters.
 */
export type Overloads<Method> =
  FewSlots<Method> extends [infer A, infer B, infer C, infer D, ...infer Rest]
    ? [A, B, C, D] extends [B, C, D, A]
      ? [D, ...Rest]
      : ManySlots<Method>
    : [];

export type IsOverloaded<Method> =
  IsSame<Overloads<Method>[number], Overloads<Method>[0]> extends true ? false : true;

/**
 * Whether a second parameter is for the listener, and not for a selector or options before it. A
 * generic listener may be `never` until the signature is applied.
 *
 * In: `(() => void) | null`. Out: `true`
 * In: `string`, or `null` in any mode of the compiler. Out: `false`
 */
export type TakesListener<Second> = [Second] extends [never]
  ? true
  : // eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- any function at all
    [Extract<Exclude<Second, null | undefined>, Function>] extends [never]
    ? false
    : true;

/**
 * How a signature takes `Name`, if it does.
 *
 * In: `['open', A]` and `'open'`. Out: `'alone'`
 * In: `['open' | 'close', A]` and `'open'`. Out: `'by name'`
 * In: `[string, B]` and `'open'`. Out: `'catch-all'`
 * In: `[string, any]`, where `any` may be data before the listener. Out: `'vague'`
 */
export type Fit<Each, Name> = Each extends Signature
  ? [Name] extends [Each[0]]
    ? TakesListener<Each[1]> extends true
      ? string extends Each[0]
        ? unknown extends Each[1]
          ? 'vague'
          : 'catch-all'
        : [Each[0]] extends [Name]
          ? 'alone'
          : 'by name'
      : 'no'
    : 'no'
  : 'no';

/**
 * The first signature with the wanted fit. Stepping an index is far cheaper than taking the list
 * apart.
 *
 * In: `[['open', A], [string, B]]`, `'other'` and `'catch-all'`. Out: `[string, B]`
 */
type FirstWith<List extends unknown[], Name, Wanted, At extends number = 0> =
  Fit<List[At], Name> extends Wanted ? List[At] : FirstWith<List, Name, Wanted, NextSlot[At]>;

/**
 * The signature that a plain listener gets. The compiler tries a signature for one literal name
 * before all others. Next comes the first that lists `Name`, and then the first catch-all. A
 * catch-all cannot win by standing first, because `@types/node` up to 24 puts it there.
 *
 * In: `[[string, B], ['open', A]]` and `'open'`. Out: `['open', A]`
 * In: the same and `'other'`. Out: `[string, B]`
 */
export type SignatureFor<
  List extends unknown[],
  Name,
  Fits = Fit<List[number], Name>,
> = 'alone' extends Fits
  ? FirstWith<List, Name, 'alone'>
  : 'by name' extends Fits
    ? FirstWith<List, Name, 'by name'>
    : 'catch-all' extends Fits
      ? FirstWith<List, Name, 'catch-all'>
      : 'vague' extends Fits
        ? FirstWith<List, Name, 'vague'>
        : NotFound;
