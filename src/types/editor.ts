// Types that exist only for an editor. An editor completes names from the first overload, and prints
// that overload in a hover. So these types must disappear once the call is complete.

import type { IfGeneric, LastResort, NotFound } from './compare.js';
import type { EventName } from './source.js';

/**
 * Offers names for completion, but accepts none. A name accepted here would be missing from the
 * items.
 */
export type Suggested<Name> = readonly Name[] & { onlySuggested: true };

/**
 * The constraint of `Hint`. If the source is `this` or a type parameter, `Hint` is its listening
 * method. For other sources `Hint` is `NotFound`, which keeps the method out of the hover.
 */
export type HintFor<Source> = IfGeneric<keyof Source, unknown, NotFound>;

type Hinting<Hint> = {
  on?: Hint;
  addListener?: LastResort<Hint>;
  addEventListener?: LastResort<Hint>;
};

/**
 * The type of `source`. If `Hint` is `NotFound`, `Source` was inferred from this argument, so a
 * check is needless and would only lengthen the hover. The last branch exists only to be inferred
 * from.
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
 * The type of `Name` during a completion, when the editor ignores the name under the cursor. It is
 * inferred for a name in an array, and is the default otherwise. All names are then offered.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Blank = any;

/**
 * The names to offer on `this` or a type parameter. The index stops any inference from this type.
 *
 * In: `Blank` and the `on` of `this`. Out: the names that it takes
 * In: `'a'` and `NotFound`. Out: `never`
 */
export type Offered<Name, Hint, Names = HintedNames<Hint>> = [
  [Names] extends [never] ? never : Suggested<Names> | (0 extends 1 & Name ? Names : never),
][[Hint] extends [unknown] ? 0 : never];

type HintedNames<Hint> = [Hint] extends [NotFound] ? never : EventName<{ on: Hint }>;
