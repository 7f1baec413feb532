// What a reader can say about its source without being polled. The answers change over time, as when
// a `concat` moves from a snapshot to live events, so callers ask each time that they need one.

/**
 * When an item was received. `share` compares it with the epochs at which a loop started and closed,
 * to decide whether that loop gets the item. Only `share` advances the epoch.
 */
export type Epoch = number;

const epochs = { current: 0 };
export const currentEpoch = (): Epoch => epochs.current;
export const advanceEpoch = (): Epoch => ++epochs.current;

/** The epoch of a collection's items. As an inner source, they take the epoch of the outer item. */
export const IN_MEMORY: Epoch = 2 ** 52;
/** The epoch of an item that exists only once it is asked for, as in a generator. */
export const ON_DEMAND: Epoch = Infinity;

export type EpochRange = readonly [first: Epoch, last: Epoch];

export interface EndEvent {
  readonly event: PropertyKey;
  readonly args: readonly unknown[];
}

export interface SourceState {
  /** Items arrive whether or not anyone reads them, and the source cannot be paused. */
  isLive(): boolean;
  /** The source is known to have no item and no error left. */
  isExhausted(): boolean;
  /** The epoch of the item that the last poll returned. */
  lastEpoch(): Epoch;
  /**
   * Returns `[first, last]` if the last item belongs to a range of epochs. A loop gets the item if
   * it closed after `first` and joined by `last`. A stage that buffers items does not pass this on.
   */
  lastRange?(): EpochRange | undefined;
  /** The epoch of the oldest item or error that is still to be read. */
  nextEpoch(): Epoch;
  /** The `doneOn` event that ended the source, if one did. */
  endEvent?(): EndEvent | undefined;
}

/** The state of a source of which nothing is known. */
export const UNKNOWN: SourceState = {
  isLive: () => false,
  isExhausted: () => false,
  lastEpoch: () => ON_DEMAND,
  nextEpoch: () => ON_DEMAND,
};

/** A state that passes each question on to `target()`, unless it is among the `overrides`. */
export const delegating = (
  target: () => SourceState,
  overrides?: Partial<SourceState>,
): SourceState => ({
  isLive: () => target().isLive(),
  isExhausted: () => target().isExhausted(),
  lastEpoch: () => target().lastEpoch(),
  lastRange: () => target().lastRange?.(),
  nextEpoch: () => target().nextEpoch(),
  endEvent: () => target().endEvent?.(),
  ...overrides,
});

/**
 * The state of an operator that keeps items between polls. `kept` is `'ready'` if their output will
 * come with no further input, `'gathering'` if it may not, and `undefined` if none are kept.
 */
export const buffering = (
  source: SourceState,
  kept: () => 'gathering' | 'ready' | undefined,
): SourceState =>
  delegating(() => source, {
    isExhausted: () => !kept() && source.isExhausted(),
    nextEpoch: () =>
      Math.min(kept() === 'ready' ? source.lastEpoch() : ON_DEMAND, source.nextEpoch()),
  });

/** The newest item is the current value, so a loop that joined after it arrived gets it too. */
export const keepingNewest = (state: SourceState): SourceState => ({
  ...state,
  lastRange: () => [state.lastEpoch(), ON_DEMAND],
});

/** The state of an operator that reads an inner source, which it opened for the last outer item. */
export function flattening(outer: SourceState, inner: () => SourceState | undefined): SourceState {
  const current = (): SourceState => {
    const state = inner();
    return !state || state.isExhausted() ? outer : state;
  };
  const isInMemory = (): boolean => inner()?.lastEpoch() === IN_MEMORY;
  return delegating(() => outer, {
    isLive() {
      const state = current();
      return (state !== outer && state.nextEpoch() === IN_MEMORY ? outer : state).isLive();
    },
    isExhausted: () => inner()?.isExhausted() !== false && outer.isExhausted(),
    lastEpoch: () => (isInMemory() ? outer : (inner() ?? outer)).lastEpoch(),
    lastRange: () => (isInMemory() ? outer : inner())?.lastRange?.(),
    nextEpoch() {
      const state = current();
      const epoch = state.nextEpoch();
      if (state === outer || epoch !== IN_MEMORY) return epoch;
      return (outer.lastRange?.() ?? [outer.lastEpoch()])[0];
    },
  });
}

/**
 * Returns a function that finds the oldest epoch among `all()`. It remembers which of them had that
 * epoch, and searches again only when none has it any more. No item that comes later can be older.
 */
export function oldestEpochAmong<Holder>(
  all: () => readonly Holder[],
  epochOf: (holder: Holder) => Epoch,
): () => Epoch {
  let epoch = ON_DEMAND;
  let oldest: Holder[] = [];
  return () => {
    while (oldest.length > 0 && epochOf(oldest.at(-1) as Holder) !== epoch) oldest.pop();
    if (oldest.length > 0) return epoch;
    const holders = all();
    epoch = holders.reduce((least, holder) => Math.min(least, epochOf(holder)), ON_DEMAND);
    if (epoch < IN_MEMORY) oldest = holders.filter((holder) => epochOf(holder) === epoch);
    return epoch;
  };
}
