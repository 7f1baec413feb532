/** A synchronous iterable whose items are all there. */
export interface Collection {
  /** How many it has now; `Infinity` if it does not say. */
  size(): number;
  /** Its size still counts the items that have been read, whatever the reader does with them. */
  readonly keepsPlaces: boolean;
}

/** A built-in iterator has a tag such as `Map Iterator`. Generators and helpers have others. */
export function collectionOf(iterable: object, iterator: object): Collection | undefined {
  const counted = (): number | undefined => {
    const { length, size = length } = iterable as { length?: unknown; size?: unknown };
    return Number.isInteger(size) ? (size as number) : undefined;
  };
  if (counted() === undefined && !/ .+ Iterator]$/.test({}.toString.call(iterator)))
    return undefined;
  return { size: () => counted() ?? Infinity, keepsPlaces: Array.isArray(iterable) };
}
