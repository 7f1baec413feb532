import type { SourceState } from './source-state.js';

/** No item now. The `wake` given to `poll` is called when asking again is worthwhile. */
export const WAIT: unique symbol = Symbol('wait');
/** No item ever again. */
export const END: unique symbol = Symbol('end');

export type Polled<Item> = Item | typeof WAIT | typeof END;

/** Nearly no item is a symbol, and `typeof` costs less than comparing values of mixed types. */
export const isItem = <Item>(polled: Polled<Item>): polled is Item =>
  typeof polled !== 'symbol' || (polled !== WAIT && polled !== END);

/** Says that polling is worthwhile. It runs no callback, so it may be called from anywhere. */
export type Wake = () => void;

/** An error in a box, because anything can be thrown, `undefined` included. */
export interface Failure {
  readonly error: unknown;
}

/**
 * The one interface between sources, operators and flows. Reading is synchronous, so a chain of
 * readers costs function calls and no promises. A reader has no teardown: its `Scope` has.
 */
export interface Reader<Item> {
  /** Gives the next item, `WAIT` or `END`, or throws the failure that ended the source. */
  poll(wake: Wake): Polled<Item>;
  /**
   * A fast path: hands over the items that are there now, which saves each a way down the chain and
   * back. It may stop anywhere, and never throws. All else is left to `poll`, the ending included.
   */
  drain?(target: DrainTarget<Item>, run: DrainStatus): void;
  /** A fast path: a buffered event's first argument, or `WAIT`. It saves building the event. */
  takePayload?(): unknown;
  /** Polling it runs no callback, so a wake may answer a read on the spot. */
  readonly runsNoCallbacks?: boolean | undefined;
  readonly state?: SourceState | undefined;
}

/** Where `drain` puts items. */
export interface DrainTarget<Item> {
  /** Gives whether it wants another. It never throws. */
  take(item: Item): boolean;
}

/** The flow that is being drained. Any callback may have changed its answers. */
export interface DrainStatus {
  /** It has ended, so the item in hand is dropped. */
  readonly hasStopped: boolean;
  /** Another item may be taken. */
  readonly canContinue: boolean;
  readonly wake: Wake;
}

/** What `poll` answers once nothing is unread and the source has ended. */
export function endWith(failure: Failure | undefined): typeof END {
  if (failure) throw failure.error;
  return END;
}
