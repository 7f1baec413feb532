import { Driver } from '../core/driver.js';
import { markHandled, noop } from '../core/functions.js';
import {
  currentEpoch,
  delegating,
  ON_DEMAND,
  type Epoch,
  type EpochRange,
} from '../core/source-state.js';
import { Scope } from '../core/scope.js';
import { isItem, isPending, type Reader, type Wake } from '../core/reader.js';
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
  // The outputs belong to the item that the generator read last, until it asks for the next.
  let current: { readonly received: Epoch; readonly readAt: Epoch; hasOutput?: true } | undefined;
  let lastRange: EpochRange = [ON_DEMAND, ON_DEMAND];
  let awaitsItem = false;
  let wakeReader: Wake = noop;

  const inputs: Reader<Item> = {
    poll(wake) {
      // A loop on a share may have closed, and be waiting for the rest of the current item.
      if (current && current.received < currentEpoch()) wakeReader();
      current = undefined;
      const item = source.poll(wake);
      if (isItem(item)) current = { received: source.state.lastEpoch(), readAt: currentEpoch() };
      awaitsItem = isPending(item);
      return item;
    },
  };
  const itemsScope = new Scope();
  itemsScope.own(source);
  // An early exit empties the source. A `merge` in the body must not take that for a normal end.
  const isExhausted = (): boolean => !signal.aborted && source.state.isExhausted();
  const items = new Items(
    inputs,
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

  const nextEpoch = (): Epoch => Math.min(current?.received ?? ON_DEMAND, source.state.nextEpoch());
  /**
   * One item may have outputs without end. So a loop that joins while the generator works on it gets
   * the rest of them, unless older items are still to come: it would then get a run with a gap.
   */
  const rangeOfOutput = (): EpochRange => {
    const first = nextEpoch();
    const mayHaveJoiner = current?.hasOutput && current.readAt < currentEpoch();
    const last = mayHaveJoiner ? Math.min(currentEpoch(), source.state.nextEpoch()) : first;
    return [first, Math.max(first, last)];
  };
  const state = delegating(() => source.state, {
    isLive: () => false,
    isExhausted: () => outputs.driver.state.isExhausted(),
    lastEpoch: () => lastRange[1],
    lastRange: () => lastRange,
    nextEpoch,
  });
  const reader: Reader<Output> = {
    poll(wake) {
      wakeReader = noop;
      const output = outputs.driver.poll(wake);
      if (isItem(output)) {
        lastRange = rangeOfOutput();
        if (current) current.hasOutput = true;
      } else wakeReader = wake;
      return output;
    },
  };
  // A flow that is built on `items` knows its own epochs.
  if (isFlow) return new Driver(outputs.driver, scope, source.signal);
  return new Driver(reader, scope, source.signal, state);
}
