// Assertions that any `tsc` can check, where tsd brings its own compiler.

type IsSame<Left, Right> =
  (<Probe>() => Probe extends Left ? 1 : 2) extends <Probe>() => Probe extends Right ? 1 : 2
    ? true
    : false;

/** `is<Wanted>()(value)` compiles only if the value's type is exactly `Wanted`. */
export declare function is<Wanted>(): <Got>(
  value: Got,
  ...mismatch: IsSame<Got, Wanted> extends true ? [] : [got: Got]
) => void;
export declare function itemOf<Item>(loop: AsyncIterable<Item>): Item;
export declare function argsOf<Item extends { args: unknown }>(
  loop: AsyncIterable<Item>,
): Item['args'];
