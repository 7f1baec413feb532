import { Driver } from '../core/driver.js';
import { markHandled } from '../core/functions.js';
import { delegating, ON_DEMAND, type SourceState } from '../core/source-state.js';
import { Scope } from '../core/scope.js';
import { isItem, isPending, type Reader } from '../core/reader.js';
import { openGenerated } from '../iterators/generator.js';

export type Body<Item> = (items: Driver<Item>, context: { signal: AbortSignal }) => unknown;

/** A generator may start a read ahead of time, and be stopped before it awaits that read. */
class Items<Item> extends Driver<Item> {
  override next(): ReturnType<Driver<Item>['next']> {
    return markHandled(super.next());
  }
}

/** Yields what `body` yields. If the call of `body` throws, `source` stays usable. */
export function through<Item, Output>(source: Driver<Item>, body: Body<Item>): Driver<Output> {
  const controller = new AbortController();
  const { signal } = controller;
  // The next output belongs to the item that was read last. Further outputs are the body's own.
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
  // An early exit empties the source. A `merge` in the body must not take that for a normal end.
  const isExhausted = (): boolean => !signal.aborted && source.state.isExhausted();
  const items = new Items(
    taking,
    itemsScope,
    signal,
    delegating(() => source.state, { isExhausted }),
  );

  const scope = new Scope();
  const outputs = openGenerated<Output>((context) => body(items, context), signal, {
    onEnd() {
      scope.cancelSource(source);
    },
    isInterruptible: () => awaitsItem,
  });
  const isFlow = outputs.source === outputs.driver;
  // The order matters: the source is released, then the signal aborts, then `return()` is called.
  scope.own(source);
  scope.own({
    close({ isFailing }): undefined {
      if (isFailing) controller.abort();
      // A closed flow is active only while a read waits, even though its generator is still open.
      if (!isFlow) outputs.driver.scope.refs.end();
    },
    cancel({ cause, isUrgent }): undefined {
      if (isUrgent || !outputs.driver.hasStopped) controller.abort(cause?.error);
    },
  });
  scope.own(outputs.source);
  scope.onStopWaiting = (wake) => {
    outputs.driver.stopWaiting(wake);
  };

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
