// Questions about where a flow's items come from. The answers change as the flow goes on, as when a
// `concat` moves from a snapshot to live events, so each is asked when it matters.

/** When an item was received, on a clock that moves only when a loop of a `share` starts or closes. */
export type Epoch = number;
export const moments = { now: 0 };

/** The moment of a collection's items. As an inner source, it takes that of the item it was made for. */
export const IN_MEMORY: Epoch = 2 ** 52;
/** The moment of an item that exists only once it is asked for. */
export const ON_DEMAND: Epoch = Infinity;

export interface SourceState {
  /** Items now arrive whether or not anyone reads, and the source cannot be held back. */
  isLive(): boolean;
  /** It is known to have neither an item nor a failure left to give. */
  isExhausted(): boolean;
  /** The moment of the item that was given last. */
  lastEpoch(): Epoch;
  /** The moment of the oldest item or failure that reading on will lead to. */
  nextEpoch(): Epoch;
}

/** A source that says nothing of itself. */
export const UNKNOWN: SourceState = {
  isLive: () => false,
  isExhausted: () => false,
  lastEpoch: () => ON_DEMAND,
  nextEpoch: () => ON_DEMAND,
};

/** Answers as `current()` does, but for the `own` answers. */
export const delegating = (
  current: () => SourceState,
  own?: Partial<SourceState>,
): SourceState => ({
  isLive: () => current().isLive(),
  isExhausted: () => current().isExhausted(),
  lastEpoch: () => current().lastEpoch(),
  nextEpoch: () => current().nextEpoch(),
  ...own,
});

/** For an operator that is `gathering` what it has taken, or will give it when it is `ready`. */
export const buffering = (
  source: SourceState,
  phase: () => 'gathering' | 'ready' | undefined,
): SourceState =>
  delegating(() => source, {
    isExhausted: () => !phase() && source.isExhausted(),
    nextEpoch: () =>
      Math.min(phase() === 'ready' ? source.lastEpoch() : ON_DEMAND, source.nextEpoch()),
  });

/** For an operator that gives the items of an inner source, which was made for the latest outer item. */
export function flattening(outer: SourceState, inner: () => SourceState | undefined): SourceState {
  const current = (): SourceState => {
    const state = inner();
    return !state || state.isExhausted() ? outer : state;
  };
  const placed = (epoch = IN_MEMORY): Epoch => (epoch === IN_MEMORY ? outer.lastEpoch() : epoch);
  return {
    isLive() {
      const state = current();
      return (state !== outer && state.nextEpoch() === IN_MEMORY ? outer : state).isLive();
    },
    isExhausted: () => inner()?.isExhausted() !== false && outer.isExhausted(),
    lastEpoch: () => placed(inner()?.lastEpoch()),
    nextEpoch() {
      const state = current();
      return state === outer ? outer.nextEpoch() : placed(state.nextEpoch());
    },
  };
}
