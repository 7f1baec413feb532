// What is there for an editor alone. It completes from the first overload, and prints that
// overload's types in a hover, so nothing here may add to them once the call is written.

import type { IfGeneric, LastResort, NotFound } from './compare.js';
import type { EventName } from './source.js';

/** Offers names for completion, and takes none: one that it took would be missing from the items. */
export type Suggested<Name> = readonly Name[] & { onlySuggested: true };

/**
 * The constraint of `Hint`, which is the listening method of `this` or of a type parameter. No
 * method fits `NotFound`, so for any other source the hover has that one word in its place.
 */
export type HintFor<Source> = IfGeneric<keyof Source, unknown, NotFound>;

type Hinting<Hint> = {
  on?: Hint;
  addListener?: LastResort<Hint>;
  addEventListener?: LastResort<Hint>;
};

/**
 * `Hint` is `NotFound` only if `Source` was inferred from this very argument, which then needs no
 * check, nor a second printing in the hover. The last branch is there only to be inferred from.
 *
 * In: a ws socket and `NotFound`. Out: `object`
 * In: `this` and its `on`, or a source that was spelt out and `never`. Out: that source
 */
export type SourceParameter<Source, Hint> = [Hint] extends [never]
  ? Source
  : [Hint] extends [NotFound]
    ? object
    : [Hint] extends [unknown]
      ? Source
      : Hinting<Hint>;

/**
 * An editor asks with the name under the cursor blanked out. That makes `Name` this in an array, and
 * leaves it at its default otherwise. Then all the names can be offered as they are.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Blank = any;

/**
 * The index keeps anything from being inferred here.
 *
 * In: `Blank` and the `on` of `this`. Out: the names that it takes
 * In: `'a'` and `NotFound`. Out: `never`
 */
export type Offered<Name, Hint, Names = HintedNames<Hint>> = [
  [Names] extends [never] ? never : Suggested<Names> | (0 extends 1 & Name ? Names : never),
][[Hint] extends [unknown] ? 0 : never];

type HintedNames<Hint> = [Hint] extends [NotFound] ? never : EventName<{ on: Hint }>;
