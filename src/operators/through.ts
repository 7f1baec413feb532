import { Driver } from '../core/driver.js';
import { markHandled } from '../core/functions.js';
import { delegating, ON_DEMAND, type SourceState } from '../core/source-state.js';
import { Scope } from '../core/scope.js';
import { GRACE_PERIOD_MS } from '../core/timer.js';
import { isItem, isPending, type Reader } from '../core/reader.js';
import { openGenerated } from '../iterators/generator.js';

export type Body<Item> = (items: Driver<Item>, context: { signal: AbortSignal }) => unknown;

/** A body may have asked for an item ahead of time, and be left before it awaits that. */
class Items<Item> extends Driver<Item> {
  override next(): ReturnType<Driver<Item>['next']> {
    return markHandled(super.next());
  }
}

/** Milliseconds for a body that has had the abort thrown at it, and so is most likely cleaning up. */
const FOR_FINALLY = 5000;

/** What `body` gives, which reads `source` as it likes. If calling it throws, `source` stays usable. */
export function through<Item, Output>(source: Driver<Item>, body: Body<Item>): Driver<Output> {
  const controller = new AbortController();
  const { signal } = controller;
  // The next output stems from the item that was taken last. Any further one is the body's own.
  let isAtWork = false;
  let lastEpoch = ON_DEMAND;
  let awaitsItem = false;

  const taking: Reader<Item> = {
    poll(wake) {
      isAtWork = false;
      const item = source.poll(wake);
      isAtWork = isItem(item);
      awaitsItem = isPending(item);
      return item;
    },
  };
  const itemsScope = new Scope();
  itemsScope.own(source);
  // Leaving empties the source, which a `merge` in the body must not take for its end.
  const isExhausted = (): boolean => !signal.aborted && source.state.isExhausted();
  const items = new Items(
    taking,
    itemsScope,
    signal,
    delegating(() => source.state, { isExhausted }),
  );

  const scope = new Scope();
  const outputs = openGenerated<Output>(body(items, { signal }), signal, {
    onEnd() {
      scope.cancelSource(source);
    },
    gracePeriod: () => (awaitsItem ? FOR_FINALLY : GRACE_PERIOD_MS),
  });
  // In this order: the source goes at once, and the body hears of that before it is told to return.
  scope.own(source);
  scope.own({
    close({ isFailing }): undefined {
      if (isFailing) controller.abort();
    },
    cancel({ cause, isUrgent }): undefined {
      if (isUrgent || !outputs.driver.hasStopped) controller.abort(cause?.error);
    },
  });
  scope.own(outputs.source);

  const epochAtWork = (): number => (isAtWork ? source.state.lastEpoch() : ON_DEMAND);
  const state: SourceState = {
    isLive: () => false,
    isExhausted: () => outputs.driver.state.isExhausted(),
    lastEpoch: () => lastEpoch,
    nextEpoch: () => Math.min(epochAtWork(), source.state.nextEpoch()),
  };
  const giving: Reader<Output> = {
    poll(wake) {
      const output = outputs.driver.poll(wake);
      if (!isItem(output)) return output;
      lastEpoch = epochAtWork();
      isAtWork = false;
      return output;
    },
  };
  return new Driver(giving, scope, source.signal, state);
}
