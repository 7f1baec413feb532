// What is there for an editor alone. It completes from the first overload, and prints that
// overload's types in a hover, so nothing here may add to them once the call is written.

import type { IfGeneric, LastResort } from './compare.js';
import type { EventName } from './source.js';

/** Offers names for completion, and takes none: one that it took would be missing from the items. */
export type Suggested<Name> = readonly Name[] & { onlySuggested: true };

/**
 * The constraint of `Hint`, which is the listening method of `this` or of a type parameter. No
 * method fits `never`, so for any other source the hover has that word in its place.
 */
export type HintFor<Source> = IfGeneric<keyof Source, unknown, never>;

type Hinting<Hint> = {
  on?: Hint;
  addListener?: LastResort<Hint>;
  addEventListener?: LastResort<Hint>;
};

/**
 * The last branch is never taken, and is there to be inferred from. A hover has printed the source
 * already, as a type argument.
 *
 * In: any source. Out: `object`, or the source while it is generic
 */
export type SourceParameter<Source, Hint> = [Hint] extends [unknown]
  ? object | IfGeneric<keyof Source, unknown, never>
  : Source & Hinting<Hint>;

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

type HintedNames<Hint> = [Hint] extends [never]
  ? never
  : unknown extends Hint
    ? never
    : EventName<{ on: Hint }>;
