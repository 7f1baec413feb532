/** How many items `iterable` has, if it is a collection: `Infinity` if they are there but uncounted. */
export function sizeOf(iterable: object, iterator: object): number | undefined {
  const { length, size = length } = iterable as { length?: unknown; size?: unknown };
  if (Number.isInteger(size)) return size as number;
  const isOverBuiltIn = /^\[object (Array|Map|Set|String) Iterator/.test(
    {}.toString.call(iterator),
  );
  return isOverBuiltIn ? Infinity : undefined;
}
