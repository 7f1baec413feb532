import { refuse, show } from '../core/check.js';
import { listEvents, ClosedError } from '../core/errors.js';
import { toList } from '../core/names.js';
import type { AnyEvent } from '../types/items.js';
import { abortOf } from '../core/abort.js';
import type { Driver } from '../core/driver.js';
import { needsCallerStack, rejectWaiter } from '../core/stack.js';
import { limitWait, type WaitOptions } from '../core/wait.js';

/** The events that `expect` is waiting for. */
export interface Wanted<Item> {
  readonly names: readonly PropertyKey[];
  /** Returns the error if `item` is not one of these events. */
  errorFor(item: Item): Error | undefined;
}

/** Reads one item. An abort or a timeout cancels only this read. An unexpected item is put back. */
export function read<Item>(
  source: Driver<Item>,
  options: WaitOptions,
  wanted?: Wanted<Item>,
): Promise<Item> {
  const { signal, timeout } = options;
  if (signal || timeout !== undefined) source.scope.useTimeSlice();

  return new Promise((resolve, reject) => {
    const abort = (): void => {
      reject(abortOf(signal)?.error);
    };
    if (signal?.aborted) {
      // Code that catches the abort and reads again in a loop would starve the event loop.
      if (!source.scope.timeSlice?.shouldYield(abort)) abort();
      return;
    }
    let isAnswered = false as boolean;
    let stop: (() => void) | undefined = undefined;
    const settle = (): void => {
      isAnswered = true;
      stop?.();
    };
    const fail = (error: unknown): void => {
      settle();
      rejectWaiter({ resolve, reject }, error);
    };
    const withdraw = source.startRead(({ done, value }) => {
      if (done) {
        const awaited = wanted ? listEvents(wanted.names) : 'another item';
        const message = `The flow ended before ${awaited} came.`;
        fail(needsCallerStack(new ClosedError(message, source.state.endEvent?.())));
        return;
      }
      const refusal = wanted?.errorFor(value);
      if (refusal) {
        fail(needsCallerStack(refusal));
        source.unread(value);
      } else {
        settle();
        resolve(value);
      }
    }, fail);
    if (isAnswered) return;

    const giveUp = (error: unknown): void => {
      if (withdraw()) reject(error);
    };
    // The read may have run a callback that aborted the signal.
    if (signal?.aborted) giveUp(abortOf(signal)?.error);
    // A yield to the event loop is not a wait for an item, so the timeout starts after it.
    else stop = limitWait(options, giveUp, wanted?.names, source.scope.timeSlice?.nextSlice);
  });
}

/** Checks the names that are passed to `expect`. */
export function expectation(given: unknown): Wanted<unknown> {
  const names = toList(given, 'names');
  if (names.length === 0) refuse('names', 'at least one event name', given, RangeError);
  return {
    names,
    errorFor(item) {
      const event = (item as Partial<AnyEvent> | undefined)?.event;
      if (names.includes(event as PropertyKey)) return undefined;
      const message = `Expected ${listEvents(names)}, but ${show(event)} came. It is still unread.`;
      return Object.assign(new Error(message), {
        code: 'ERR_EMITLOOP_UNEXPECTED_EVENT',
        event,
        expected: names,
      });
    },
  };
}
