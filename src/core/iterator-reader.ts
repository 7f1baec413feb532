import { isObject, refuse } from './check.js';
import { isFunction, isThenable, noop } from './functions.js';
import {
  endWith,
  readerOf,
  WAIT,
  type Exit,
  type Failure,
  type Polled,
  type Reader,
  type Wake,
} from './reader.js';
import { release } from './release.js';

export type AnyIterable<Item> = AsyncIterable<Item> | Iterable<Item | PromiseLike<Item>>;
type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;

export const isIterable = (value: unknown): value is AnyIterable<unknown> =>
  isFunction((value as Partial<AsyncIterable<unknown>> | undefined)?.[Symbol.asyncIterator]) ||
  isFunction((value as Partial<Iterable<unknown>> | undefined)?.[Symbol.iterator]);

/** Reads an iterable. If its iterator is one of our flows, that is read without promises. */
export function iterableReader<Item>(iterable: AnyIterable<Item>): Reader<Item> {
  const asyncIterator = (iterable as Partial<AsyncIterable<Item>>)[Symbol.asyncIterator]?.();
  return (
    readerOf(asyncIterator) ??
    iteratorReader(asyncIterator ?? (iterable as Iterable<Item>)[Symbol.iterator](), !asyncIterator)
  );
}

/** Reads what a flattening callback returned. As in the iterator helpers, a string is refused. */
export function innerReader<Item>(result: unknown): Reader<Item> {
  if (!isObject(result) || !isIterable(result)) refuse('callback()', 'an iterable', result);
  return iterableReader(result as AnyIterable<Item>);
}

/** Reads someone else's iterator, one step at a time and only when asked. */
export function iteratorReader<Item>(iterator: AnyIterator, isSync: boolean): Reader<Item> {
  let held: Polled<Item> = WAIT;
  let isPending = false;
  let hasEnded = false;
  // False once the iterator has finished by itself, or has been told to.
  let owesReturn = true;
  let failure: Failure | undefined;
  let exit: Exit;
  let wake: Wake = noop;

  const settle = (item: unknown): void => {
    isPending = false;
    if (hasEnded) return;
    held = item as Item;
    wake();
  };
  const fail = (error: unknown): void => {
    // A rejected promise among a synchronous iterator's values leaves that iterator open.
    if (!hasEnded) failure = { error };
    owesReturn &&= isSync;
    hasEnded = true;
    isPending = false;
    wake();
  };
  const onStep = (step: IteratorResult<unknown>): void => {
    if (!isObject(step)) {
      fail(new TypeError('An iterator result must be an object.'));
    } else if (step.done) {
      isPending = owesReturn = false;
      hasEnded = true;
      wake();
    } else {
      settle(step.value);
    }
  };
  const stop = (): void => {
    hasEnded = true;
    if (!owesReturn) return;
    owesReturn = false;
    const returned = release([() => iterator.return?.()]);
    // A generator queues `return()` behind a pending read, which may never settle.
    if (!isPending) exit = returned;
  };

  return {
    poll(onReady) {
      if (held === WAIT && !hasEnded && !isPending) {
        wake = noop;
        isPending = true;
        try {
          const step = iterator.next() as IteratorResult<unknown>;
          if (!isSync) Promise.resolve(step).then(onStep, fail);
          else if (isThenable(step.value) && !step.done)
            Promise.resolve(step.value).then(settle, fail);
          else onStep(step);
        } catch (error) {
          owesReturn = false;
          fail(error);
        }
      }
      const item = held;
      held = WAIT;
      if (item === WAIT) {
        if (hasEnded) return endWith(failure);
        wake = onReady;
      }
      return item;
    },
    close() {
      stop();
      queueMicrotask(wake);
    },
    cancel() {
      held = WAIT;
      wake = noop;
      stop();
      return exit;
    },
  };
}
