import { aDelay, aSize, checkOptions } from '../core/check.js';
import { Timer } from '../core/timer.js';
import type { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { buffering } from '../core/source-state.js';
import type { Scope } from '../core/scope.js';
import {
  END,
  endWith,
  isPending,
  WAIT,
  type Outcome,
  type Reader,
  type Wake,
} from '../core/reader.js';
import { ReadAhead } from './read-ahead.js';

// This is a type alias, so that a user's declaration file can spell it out.
export type BatchOptions = {
  /**
   * The maximum number of items in a batch. It is required, unless `within` or `quiet` is set.
   * @default 1_000_000
   */
  size?: number | undefined;
  /**
   * The maximum number of milliseconds between the first item of a batch and its delivery. With
   * `0`, a batch holds the items that are buffered at the time of the read.
   * @default Infinity
   */
  within?: number | undefined;
  /**
   * A batch is delivered once this many milliseconds pass with no new item.
   * @default Infinity
   */
  quiet?: number | undefined;
} & ({ size: number } | { within: number } | { quiet: number });

type Limits = Record<'size' | 'within' | 'quiet', number>;

export function resolveBatch(options: BatchOptions): Limits {
  checkOptions(options, { size: aSize, within: aDelay, quiet: aDelay });
  if ((options.within ?? options.quiet) === undefined) aSize(options.size, 'size');
  const { size = 1_000_000, within = Infinity, quiet = Infinity } = options;
  return { size, within, quiet };
}

/** These batches fill only while a read is waiting. */
function untimedBatches<Item>(
  source: Driver<Item>,
  size: number,
  allowsPartial: boolean,
): Reader<Item[]> {
  let items: Item[] = [];
  let outcome: Outcome | undefined;
  return {
    state: buffering(source.state, () => (items.length > 0 ? 'gathering' : undefined)),
    poll(wake) {
      try {
        while (!outcome && items.length < size) {
          const item = source.poll(wake);
          if (item === WAIT && allowsPartial && items.length > 0) break;
          if (isPending(item)) return item;
          if (item === END) outcome = {};
          else items.push(item);
        }
      } catch (error) {
        outcome = { failure: { error } };
      }
      if (items.length === 0) return endWith(outcome?.failure);
      const full = items;
      items = [];
      return full;
    },
  };
}

/** These batches also fill while the reader is busy, so that each is timed from its first item. */
function timedBatches<Item>(
  source: Driver<Item>,
  scope: Scope,
  { size, within, quiet }: Limits,
): Reader<Item[]> {
  let items: Item[] = [];
  let isDue = false;
  let outcome: Outcome | undefined;
  let wake: Wake = noop;

  const makeDue = (): void => {
    stopTimers();
    isDue = true;
    wake();
  };
  const [sinceFirst, sinceLast] = [new Timer(makeDue), new Timer(makeDue)];
  const stopTimers = (): void => {
    sinceFirst.stop();
    sinceLast.stop();
  };
  scope.onRelease(stopTimers);

  const ahead = new ReadAhead(source, scope, {
    hasRoom: () => items.length < size,
    onItem(item) {
      sinceLast.stop();
      if (items.push(item) === size) makeDue();
      else if (items.length === 1) sinceFirst.set(within);
    },
    onIdle() {
      if (items.length > 0 && !isDue && !sinceLast.isSet) sinceLast.set(quiet);
    },
    onEnd(failure) {
      outcome = { failure };
      makeDue();
    },
  });

  return {
    state: buffering(source.state, () => {
      if (items.length === 0) return undefined;
      return isDue ? 'ready' : 'gathering';
    }),
    poll(onDue) {
      wake = noop;
      const pending = ahead.catchUp();
      if (items.length === 0 && outcome) return endWith(outcome.failure);
      if (!isDue) {
        wake = onDue;
        return pending;
      }
      const full = items;
      items = [];
      isDue = false;
      ahead.wake();
      return full;
    },
  };
}

export function batch<Item>(source: Driver<Item>, scope: Scope, limits: Limits): Reader<Item[]> {
  const { size, within, quiet } = limits;
  const isTimed = within > 0 && Math.min(within, quiet) < Infinity;
  return isTimed ? timedBatches(source, scope, limits) : untimedBatches(source, size, within === 0);
}
