// Questions about where a flow's items come from. The answers change as the flow goes on, as when a
// `concat` moves from a snapshot to live events, so each is asked when it matters.

/** When an item was received, on a clock that moves only when a loop of a `share` starts or closes. */
export type Moment = number;
export const moments = { now: 0 };

/** The moment of a collection's items. As an inner source, it takes that of the item it was made for. */
export const AT_HAND: Moment = 2 ** 52;
/** The moment of an item that exists only once it is asked for. */
export const ON_DEMAND: Moment = Infinity;

export interface Origin {
  /** Items now arrive whether or not anyone reads, and the source cannot be held back. */
  isLive(): boolean;
  /** It is known to have neither an item nor a failure left to give. */
  isSpent(): boolean;
  /** The moment of the item that was given last. */
  latest(): Moment;
  /** The moment of the oldest item or failure that reading on will lead to. */
  oldest(): Moment;
}

/** A source that says nothing of itself. */
export const UNKNOWN: Origin = {
  isLive: () => false,
  isSpent: () => false,
  latest: () => ON_DEMAND,
  oldest: () => ON_DEMAND,
};

/** Answers as `current()` does, but for the `own` answers. */
export const behind = (current: () => Origin, own?: Partial<Origin>): Origin => ({
  isLive: () => current().isLive(),
  isSpent: () => current().isSpent(),
  latest: () => current().latest(),
  oldest: () => current().oldest(),
  ...own,
});

/** For an operator that is `gathering` what it has taken, or will give it when it is `ready`. */
export const holding = (source: Origin, state: () => 'gathering' | 'ready' | undefined): Origin =>
  behind(() => source, {
    isSpent: () => !state() && source.isSpent(),
    oldest: () => Math.min(state() === 'ready' ? source.latest() : ON_DEMAND, source.oldest()),
  });

/** For an operator that gives the items of an inner source, which was made for the latest outer item. */
export function flattening(outer: Origin, inner: () => Origin | undefined): Origin {
  const current = (): Origin => {
    const origin = inner();
    return !origin || origin.isSpent() ? outer : origin;
  };
  const placed = (moment = AT_HAND): Moment => (moment === AT_HAND ? outer.latest() : moment);
  return {
    isLive() {
      const origin = current();
      return (origin !== outer && origin.oldest() === AT_HAND ? outer : origin).isLive();
    },
    isSpent: () => inner()?.isSpent() !== false && outer.isSpent(),
    latest: () => placed(inner()?.latest()),
    oldest() {
      const origin = current();
      return origin === outer ? outer.oldest() : placed(origin.oldest());
    },
  };
}
