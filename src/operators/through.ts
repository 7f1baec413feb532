import { Driver } from '../core/driver.js';
import { quietly } from '../core/functions.js';
import { behind, ON_DEMAND, type Origin } from '../core/source-state.js';
import { Owner } from '../core/scope.js';
import { PATIENCE } from '../core/patience.js';
import { isItem, WAIT, type Reader } from '../core/reader.js';
import { openGenerated } from '../iterators/generator.js';

export type Body<Item> = (items: Driver<Item>, context: { signal: AbortSignal }) => unknown;

/** A body may have asked for an item ahead of time, and be left before it awaits that. */
class Items<Item> extends Driver<Item> {
  override next(): ReturnType<Driver<Item>['next']> {
    return quietly(super.next());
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
  let latest = ON_DEMAND;
  let awaitsItem = false;

  const taking: Reader<Item> = {
    poll(wake) {
      isAtWork = false;
      const item = source.poll(wake);
      isAtWork = isItem(item);
      awaitsItem = item === WAIT;
      return item;
    },
  };
  const itemsOwner = new Owner();
  itemsOwner.own(source);
  // Leaving empties the source, which a `merge` in the body must not take for its end.
  const isSpent = (): boolean => !signal.aborted && source.origin.isSpent();
  const items = new Items(
    taking,
    itemsOwner,
    signal,
    behind(() => source.origin, { isSpent }),
  );

  const owner = new Owner();
  const outputs = openGenerated<Output>(body(items, { signal }), signal, {
    onEnd() {
      owner.releaseEarly(source);
    },
    patience: () => (awaitsItem ? FOR_FINALLY : PATIENCE),
  });
  // In this order: the source goes at once, and the body hears of that before it is told to return.
  owner.own(source);
  owner.own({
    close({ isFailing }): undefined {
      if (isFailing) controller.abort();
    },
    cancel({ cause, isUrgent }): undefined {
      if (isUrgent || !outputs.driver.hasStopped) controller.abort(cause?.error);
    },
  });
  owner.own(outputs.source);

  const momentAtWork = (): number => (isAtWork ? source.origin.latest() : ON_DEMAND);
  const origin: Origin = {
    isLive: () => false,
    isSpent: () => outputs.driver.origin.isSpent(),
    latest: () => latest,
    oldest: () => Math.min(momentAtWork(), source.origin.oldest()),
  };
  const giving: Reader<Output> = {
    poll(wake) {
      const output = outputs.driver.poll(wake);
      if (!isItem(output)) return output;
      latest = momentAtWork();
      isAtWork = false;
      return output;
    },
  };
  return new Driver(giving, owner, source.signal, origin);
}
