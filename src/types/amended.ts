// The result of `amend`: a source in which some events have other arguments.

import type { ArgsIn } from './emitter.js';
import type { ValueOf } from './names.js';

declare const amendment: unique symbol;

/**
 * A member that exists only for the compiler, from which the names and arguments are read. It is a
 * method, so that after two amendments `infer` finds the later one. A spread leaves out the methods
 * of a class, so a user's declaration never has to name the symbol.
 */
export declare class Amendment<Source, Events> {
  [amendment](): [Source, Events];
}

/** The methods that take a name and a listener. */
type ListenerMethod =
  | 'on'
  | 'once'
  | 'off'
  | 'addListener'
  | 'prependListener'
  | 'prependOnceListener'
  | 'removeListener'
  | 'addEventListener'
  | 'removeEventListener';

/** What the source's method takes after the listener, such as options or a context. */
type ThirdOf<Method> = Method extends (...args: infer Args) => unknown ? Args[2] : undefined;

/** What the source's method returns. If it returns the source, chained calls keep the amendment. */
type ResultOf<Source, Events, Method> = Method extends (...args: never) => infer Result
  ? [Result] extends [Source]
    ? Amended<Source, Events>
    : Result
  : unknown;

/**
 * The overload of the method `Key` for one amended event. The compiler first tries the overloads
 * that have a parameter of a literal type, so `_` keeps this one ahead of the source's own.
 */
type Overload<Key, Name, Args extends readonly unknown[], Third, Result> = Key extends 'emit'
  ? (name: Name, ...args: Args) => Result
  : (name: Name, listener: (...args: Args) => void, options?: Third, _?: null) => Result;

/** One overload for each amended event. */
type OverloadsFor<Source, Events, Key, Method> = {
  [Name in keyof Events]-?: (
    overload: Overload<
      Key,
      Name | ValueOf<Name>,
      ArgsIn<Events[Name]>,
      ThirdOf<Method>,
      ResultOf<Source, Events, Method>
    >,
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
  [Key in keyof Source & (ListenerMethod | 'emit')]: OverloadsFor<Source, Events, Key, Source[Key]>;
} & Source &
  Amendment<Source, Events>;
