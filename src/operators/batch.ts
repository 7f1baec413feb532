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
  type Failure,
  type Reader,
  type Wake,
} from '../core/reader.js';
import { ReadAhead } from './read-ahead.js';

// An alias, which a user's declarations can spell out.
export type BatchOptions = {
  /**
   * Most items in a batch. Required, unless `within` or `quiet` is given.
   * @default 1_000_000
   */
  size?: number | undefined;
  /**
   * Milliseconds from a batch's first item to its release, at the most. `0` gives whatever is unread now.
   * @default Infinity
   */
  within?: number | undefined;
  /**
   * Milliseconds with no new item after which a batch is released.
   * @default Infinity
   */
  quiet?: number | undefined;
} & ({ size: number } | { within: number } | { quiet: number });

type Limits = Record<'size' | 'within' | 'quiet', number>;

export function limitsOf(options: BatchOptions): Limits {
  checkOptions(options, { size: aSize, within: aDelay, quiet: aDelay });
  if ((options.within ?? options.quiet) === undefined) aSize(options.size, 'size');
  const { size = 1_000_000, within = Infinity, quiet = Infinity } = options;
  return { size, within, quiet };
}

/** Batches that fill only while the reader asks. */
function untimed<Item>(source: Driver<Item>, size: number, givesPartial: boolean): Reader<Item[]> {
  let items: Item[] = [];
  let ending: { readonly failure?: Failure } | undefined;
  return {
    state: buffering(source.state, () => (items.length > 0 ? 'gathering' : undefined)),
    poll(wake) {
      try {
        while (!ending && items.length < size) {
          const item = source.poll(wake);
          if (item === WAIT && givesPartial && items.length > 0) break;
          if (isPending(item)) return item;
          if (item === END) ending = {};
          else items.push(item);
        }
      } catch (error) {
        ending = { failure: { error } };
      }
      if (items.length === 0) return endWith(ending?.failure);
      const full = items;
      items = [];
      return full;
    },
  };
}

/** Batches that fill while the reader is busy, so that the time of each runs from its first item. */
function timed<Item>(
  source: Driver<Item>,
  scope: Scope,
  { size, within, quiet }: Limits,
): Reader<Item[]> {
  let items: Item[] = [];
  let isDue = false;
  let ending: { readonly failure: Failure | undefined } | undefined;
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
      ending = { failure };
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
      if (items.length === 0 && ending) return endWith(ending.failure);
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
  return isTimed ? timed(source, scope, limits) : untimed(source, size, within === 0);
}
