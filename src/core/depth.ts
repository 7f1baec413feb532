// Reading and teardown go down a chain of flows by recursion, so its depth has a limit.

import type { Failure } from './reader.js';

/** A usual stack holds that many, with some room to spare. */
const MAX_DEPTH = 1200;

/** Where one flow stands among the others. */
export class Depth {
  /** The flows that it is an inner source of, or that are built on it inside those. */
  above = 0;
  /** The flows in the longest chain that it is built on. */
  below = 0;

  buildOn(source: Depth, steps: number): void {
    this.below = Math.max(this.below, source.below + steps);
  }

  /** Set if the flow must fail at once, while that can still be done. */
  get excess(): Failure | undefined {
    if (this.above + this.below <= MAX_DEPTH) return undefined;
    const advice = 'Pass all the sources to one "concat" or "merge", or use a loop.';
    return { error: new RangeError(`Flows are nested more than ${MAX_DEPTH} deep. ${advice}`) };
  }
}
