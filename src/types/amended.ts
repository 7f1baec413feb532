// The result of `amend`: a source in which some events have other arguments.

import type { ArgsIn } from './emitter.js';

declare const amendment: unique symbol;

/**
 * A member that exists only for the compiler, from which the names and arguments are read. It is a
 * method, so that after two amendments `infer` finds the later one.
 */
export type Amendment<Source, Events> = { [amendment](): [Source, Events] };

type ListeningMethod = 'on' | 'addListener' | 'addEventListener';

/** What the source's method returns. If it returns the source, chained calls keep the amendment. */
type ResultOf<Source, Events, Method> = Method extends (...args: never) => infer Result
  ? [Result] extends [Source]
    ? Amended<Source, Events>
    : Result
  : unknown;

/**
 * One overload for each amended event, for plain listeners. The compiler first tries the overloads
 * that have a parameter of a literal type, so `_` keeps these ahead of the source's own.
 */
type OverloadsFor<Source, Events, Method> = {
  [Name in keyof Events]-?: (
    overload: (
      name: Name,
      listener: (...args: ArgsIn<Events[Name]>) => void,
      _?: null,
    ) => ResultOf<Source, Events, Method>,
  ) => void;
}[keyof Events] extends (overload: infer All) => void
  ? All
  : never;

/**
 * The result of `amend`. It is `Source`, with the events in `Events` replaced or added.
 *
 * @example
 * ```ts
 * import type { Worker } from 'node:worker_threads';
 * import type { Amended } from 'emitloop';
 *
 * type Calculator = Amended<Worker, { message: [sum: number] }>;
 * ```
 */
export type Amended<Source, Events> = {
  [Key in keyof Source & ListeningMethod]: OverloadsFor<Source, Events, Source[Key]>;
} & Source &
  Amendment<Source, Events>;
