// Types that start from a map of events, where the rest of this folder starts from a source.

/** In: `(n: number) => void`, or `[n: number]`. Out: `[n: number]` */
export type ArgsIn<Entry> = Entry extends (...args: infer Args) => unknown
  ? Args
  : Entry extends readonly unknown[]
    ? Entry
    : never;

/** An interface or an alias whose entries are listeners or tuples. */
export type EventMap<Events> = {
  [Name in keyof Events]: ((...args: never) => unknown) | readonly unknown[];
};

declare const payloads: unique symbol;

// A spread leaves out the methods of a class, so a user's declaration never has to name the symbol.
declare class ComparedByPayloads<Events> {
  /**
   * This member exists only for the compiler. It compares two emitters' `on` with `any` as the name,
   * and would otherwise accept an emitter with other payloads.
   */
  [payloads]?(): {
    [Name in keyof Events]: (listener: (...args: ArgsIn<Events[Name]>) => void) => void;
  };
}

/**
 * The type of a source that has these events, and the result of `typed`. `Events` maps each event
 * name to a tuple of arguments, or to a listener. If the compiler refuses another library's emitter
 * as an `Emitter`, pass that emitter through `typed`.
 *
 * @example
 * ```ts
 * import { iterate, type Emitter } from 'emitloop';
 *
 * const ticks = (clock: Emitter<{ tick: [at: number] }>) => iterate(clock, 'tick');
 * ```
 */
export interface Emitter<Events extends EventMap<Events>> extends ComparedByPayloads<Events> {
  /** Adds a listener. `iterate` and `once` infer their types from this method. */
  on<Name extends keyof Events>(
    event: Name,
    listener: (...args: ArgsIn<Events[Name]>) => void,
  ): unknown;
}

/**
 * The type of the items that `emiterator` yields. It is a union with one `{ event, args }` for each
 * of these names in a map of listeners.
 *
 * @example
 * ```ts
 * import type { Element } from 'emitloop';
 *
 * type Line = Element<{ line(text: string): void; end(): void }, 'line'>;
 * // { event: 'line'; args: [text: string] }
 * ```
 */
export type Element<Listeners, Name extends keyof Listeners> = {
  [Each in Name]: { event: Each; args: ArgsIn<Listeners[Each]> };
}[Name];
