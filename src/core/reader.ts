/** No item now. The `wake` given to `poll` is called when asking again is worthwhile. */
export const WAIT: unique symbol = Symbol();
/** No item ever again. */
export const END: unique symbol = Symbol();

export type Polled<Item> = Item | typeof WAIT | typeof END;

/** Nearly no item is a symbol, and `typeof` costs less than comparing values of mixed types. */
export const isItem = <Item>(polled: Polled<Item>): polled is Item =>
  typeof polled !== 'symbol' || (polled !== WAIT && polled !== END);

/** May be called needlessly, but never from inside the `poll` that it was given to. */
export type Wake = () => void;

/** An error in a box, because anything can be thrown, `undefined` included. */
export interface Failure {
  readonly error: unknown;
}

/** What is left of a teardown: nothing, or a promise that rejects if the teardown fails. */
export type Exit = Promise<void> | undefined;

/**
 * The one interface between sources, operators and flows. Reading is synchronous, so a chain of
 * readers costs function calls and no promises.
 */
export interface Reader<Item> {
  /** Gives the next item, `WAIT` or `END`, or throws the failure that ended the source. */
  poll(wake: Wake): Polled<Item>;
  /** Stops the intake. What was already received can still be polled. */
  close(): void;
  /** Releases everything and drops what is unread. Called after every ending; never throws. */
  cancel(failure?: Failure): Exit;
  /** The signal that aborts these items. Whatever is built on this reader obeys it too. */
  readonly signal?: AbortSignal | undefined;
  /** True if items arrive whether or not anyone reads, and the source cannot be held back. */
  readonly live?: boolean | undefined;
}

/** The key under which a flow offers its reader to the rest of the library. */
export const READER: unique symbol = Symbol();

/** The reader inside `value`, if it is a flow. */
export function readerOf<Item>(value: unknown): Reader<Item> | undefined {
  return (value as { [READER]?: Reader<Item> } | undefined)?.[READER];
}

/** What `poll` answers once nothing is unread and the source has ended. */
export function endWith(failure: Failure | undefined): typeof END {
  if (failure) throw failure.error;
  return END;
}
