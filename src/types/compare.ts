/* eslint-disable @typescript-eslint/no-empty-object-type, @typescript-eslint/no-unnecessary-type-parameters -- these are the compiler's own idioms */

/**
 * Every function and object. `Method extends Anything | Pattern` always holds, so the compiler
 * fills in the `infer`s of the pattern without then checking that the method fits it.
 */
export type Anything = {};

/** What a search gives in vain. Without `strictNullChecks`, `undefined` would pass for any find. */
export type NotFound = false;

/**
 * Whether two types are identical, which is more than being assignable both ways.
 *
 * `IsSame<[string], [string]>` is `true`; `IsSame<[string], [any]>` is `false`.
 */
export type IsSame<Left, Right> =
  (<Probe>() => Probe extends Left ? 1 : 2) extends <Probe>() => Probe extends Right ? 1 : 2
    ? true
    : false;
