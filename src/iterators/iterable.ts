import { isFlow } from '../core/brand.js';
import { isObject, refuse } from '../core/check.js';
import { Driver, driverOf } from '../core/driver.js';
import { hasMethod, isEmitter, isThenable } from '../core/functions.js';
import { asyncIterator } from '../core/host.js';
import { Scope, type Source } from '../core/scope.js';
import type { AnyIterable } from '../types/streamable.js';
import {
  collectionOf,
  IteratorReader,
  type AnyIterator,
  type IteratorOptions,
  type Made,
} from './iterator-reader.js';
import { openForeign } from './foreign-flow.js';
import {
  destroyReadable,
  isNodeReadable,
  readableIterator,
} from '../adapters/readable-iterator.js';
import { isWebStream, webStreamIterator, type StreamReader } from '../adapters/web-stream.js';

/** Whether `openIterable` takes it. Not every browser can iterate a web stream. */
export const isIterable = (value: unknown): value is AnyIterable<unknown> =>
  hasMethod(value, asyncIterator) || hasMethod(value, Symbol.iterator) || isWebStream(value);

/** An opened iterable, and what stands for it towards an owner. */
export interface Opened<Item> {
  readonly driver: Driver<Item>;
  readonly source: Source;
}

/** If the iterator is one of our flows, that is read without promises. */
export function open<Item>(
  iterable: AnyIterable<Item>,
  place: 'outer' | 'inner',
  made?: Made,
): Opened<Item> {
  const scope = new Scope();
  let iterator: AnyIterator;
  let options: IteratorOptions = { isSync: false };
  if (isWebStream(iterable)) {
    iterator = webStreamIterator(
      (iterable as unknown as { getReader(): StreamReader }).getReader(),
    );
  } else if (hasMethod(iterable, asyncIterator)) {
    iterator = (iterable as AsyncIterable<Item>)[asyncIterator]();
    const driver = driverOf<Item>(iterator) ?? (isFlow(iterator) && openForeign<Item>(iterator));
    if (driver) return { driver, source: driver };
    if (isNodeReadable(iterable)) {
      iterator = readableIterator(iterable, iterator);
      options = { isSync: false, interrupt: destroyReadable.bind(undefined, iterable) };
    }
  } else {
    iterator = (iterable as Iterable<Item>)[Symbol.iterator]();
    const collection = collectionOf(iterable, iterator);
    options = { isSync: true, collection, isInMemory: place === 'inner' || !!collection };
  }
  const driver = new Driver<Item>(
    new IteratorReader(iterator, scope, made ? { ...options, made } : options),
    scope,
  );
  // Bare inside another flow, it counts as having arrived: it runs out, and then it has closed.
  const whenClosed = (): Promise<void> =>
    new Promise((resolve) => {
      scope.onRelease(() => {
        resolve(scope.exit);
      });
    });
  const source: Source = {
    scope,
    close(closing) {
      if (closing.isFailing) return driver.close(closing);
      return iterator.return && whenClosed();
    },
    cancel: (ending) => driver.cancel(ending),
  };
  return { driver, source };
}

export const openIterable = <Item>(iterable: AnyIterable<Item>): Driver<Item> =>
  open(iterable, 'outer').driver;

/** Checks what a callback returned. As in the iterator helpers, a string is refused. */
export function returnedIterable<Item>(result: unknown): AnyIterable<Item> {
  if (!isObject(result) || !isIterable(result)) refuse('callback()', 'an iterable', result);
  return result as AnyIterable<Item>;
}

/** Opens what a flattening callback returned. */
export function openInner<Item>(scope: Scope, result: unknown): Opened<Item> {
  const inner = open(returnedIterable<Item>(result), 'inner');
  scope.ownInner(inner.source);
  return inner;
}

/**
 * Whether what a flattening callback returned is the promise of an iterable. An emitter that can be
 * iterated, such as an execa child, is the iterable itself, unless it is of a class of promises.
 */
export const isPromised = (result: unknown): result is PromiseLike<unknown> =>
  isThenable(result) &&
  (!isEmitter(result) ||
    !hasMethod(result, asyncIterator) ||
    hasMethod(result.constructor, 'resolve'));
