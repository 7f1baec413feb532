import type { SourceState } from './source-state.js';

/** There is no item now. The reader calls `wake` when it is worth polling again. */
export const WAIT: unique symbol = Symbol('wait');
/** There are more items, but other code gets to run first. The reader calls `wake` soon. */
export const YIELD: unique symbol = Symbol('yield');
/** There will be no more items. */
export const END: unique symbol = Symbol('end');

/** To most operators the two are the same, and they return the one that their source returned. */
export type Pending = typeof WAIT | typeof YIELD;
export type Polled<Item> = Item | Pending | typeof END;

// Items are rarely symbols, and `typeof` costs less than comparing values of mixed types.
export const isPending = (polled: unknown): polled is Pending =>
  typeof polled === 'symbol' && (polled === WAIT || polled === YIELD);
export const isItem = <Item>(polled: Polled<Item>): polled is Item =>
  typeof polled !== 'symbol' || (polled !== WAIT && polled !== END && polled !== YIELD);

/**
 * Asks to be polled again. It runs no operator's callback, so a source may call it inside `emit`.
 */
export type Wake = () => void;

/** An error in a box, because anything can be thrown, `undefined` included. */
export interface Failure {
  readonly error: unknown;
}

/** How a source or a promise ended: with a failure, or well. */
export interface Outcome {
  readonly failure?: Failure | undefined;
}

/**
 * The one interface between sources, operators and flows. Polling is synchronous, so a chain of
 * readers costs function calls and no promises. A reader has no teardown: its `Scope` does that.
 */
export interface Reader<Item> {
  /** Returns the next item, `WAIT`, `YIELD` or `END`, or throws the error that ended the source. */
  poll(wake: Wake): Polled<Item>;
  /**
   * A fast path that pushes the buffered items to `target`, which saves a poll of the whole chain for
   * each. It may stop at any item, and it never throws. The end and errors are left to `poll`.
   */
  drain?(target: DrainTarget<Item>, status: DrainStatus): void;
  /** A fast path: a buffered event's first argument, or `WAIT`. It saves building the event. */
  takePayload?(): unknown;
  /** Takes back the last item, if other readers may get it. Otherwise the driver keeps it. */
  unread?(item: Item): void;
  /** Polling runs no operator's callback, so the driver may poll from inside `wake`. */
  readonly runsNoCallbacks?: boolean | undefined;
  /** The reader calls `wake` in the async context of the poll, and never inside an `emit`. */
  readonly wakesInContext?: boolean | undefined;
  /** A reader that holds no items of its own leaves this out, and its source's state is used. */
  readonly state?: SourceState | undefined;
}

export interface DrainTarget<Item> {
  /** Returns whether the target wants another item. It never throws. */
  take(item: Item): boolean;
}

/** The driver of the flow that is being drained. Any user callback may change these values. */
export interface DrainStatus {
  /** The flow has ended, so the current item must be dropped. */
  readonly hasStopped: boolean;
  /** Another item may be taken. */
  readonly canContinue: boolean;
  readonly wake: Wake;
}

/** What `poll` returns or throws once the source has ended and its items have been read. */
export function endWith(failure: Failure | undefined): typeof END {
  if (failure) throw failure.error;
  return END;
}
