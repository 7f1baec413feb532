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
 * An editor asks with the name under the cursor blanked out. Alone, it leaves `Name` at `never`, and
 * then all the names can be offered as they are.
 *
 * In: a source, `'a'` and `never`. Out: `never`
 * In: `this`, `never` and its `on`. Out: the names that its `on` takes
 */
export type Offered<Source, Name, Hint, Hinted = HintedNames<Hint>> =
  | ([Name] extends [never] ? EventName<Source> | Hinted : never)
  | ([Hinted] extends [never] ? never : Suggested<Hinted>);

type HintedNames<Hint> = [Hint] extends [NotFound] ? never : EventName<{ on: Hint }>;
