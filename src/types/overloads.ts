// The first typing style: one overload for each event, as in ws, ioredis and Playwright.

import type { IsSame } from './compare.js';
import type { FewSlots, ManySlots } from './slots.js';

/** One way to call a listening method. */
export type Signature = [name: unknown, listener: unknown];

/**
 * The signatures of a method, in order. A generic one shows its constraint in place of the name.
 *
 * In: `{ (name: 'open', listener: A): void; (name: string, listener: B): void }`
 * Out: `[['open', A], …, ['open', A], [string, B]]`
 *
 * Spare slots repeat the first overload, so three equal ones at the front mean that the short list
 * saw everything. Trying it first halves the cost for most emitters.
 */
export type Overloads<Method> =
  FewSlots<Method> extends [infer First, infer Second, infer Third, ...infer Rest]
    ? IsSame<[First, First], [Second, Third]> extends true
      ? [Third, ...Rest]
      : ManySlots<Method>
    : [];

/**
 * The first signature that names `Name`, or else the first catch-all. A catch-all cannot simply win
 * by standing first, because `@types/node` up to 24 puts it there.
 *
 * In: `[[string, B], ['open', A]]` and `'open'`. Out: `['open', A]`
 * In: the same and `'other'`. Out: `[string, B]`
 */
export type SignatureFor<List, Name, CatchAll = undefined> = List extends [
  infer First extends Signature,
  ...infer Rest,
]
  ? [Name] extends [First[0]]
    ? string extends First[0]
      ? SignatureFor<Rest, Name, CatchAll extends undefined ? First : CatchAll>
      : First
    : SignatureFor<Rest, Name, CatchAll>
  : CatchAll;
