import { isFlow, isLoop, type AnyFlow } from '../core/brand.js';
import { isObject, refuse } from '../core/check.js';
import { Driver, driverOf } from '../core/driver.js';
import { hasMethod, isEmitter, isThenable } from '../core/functions.js';
import { asyncIterator } from '../core/host.js';
import { MAX_DEPTH, Scope, type Source } from '../core/scope.js';
import type { AnyIterable } from '../types/streamable.js';
import {
  collectionOf,
  IteratorReader,
  type AnyIterator,
  type IteratorOptions,
  type GeneratorHooks,
} from './iterator-reader.js';
import { openForeign, openOnNewStack } from './async-flow.js';
import {
  destroyReadable,
  isNodeReadable,
  readableIterator,
} from '../adapters/readable-iterator.js';
import { isWebStream, webStreamIterator, type StreamReader } from '../adapters/web-stream.js';

/** Whether `openIterable` accepts the value. In some browsers a web stream is not iterable. */
export const isIterable = (value: unknown): value is AnyIterable<unknown> =>
  hasMethod(value, asyncIterator) || hasMethod(value, Symbol.iterator) || isWebStream(value);

/**
 * An opened iterable. `driver` reads it, and `source` is what a scope registers. If the iterable
 * was a flow, the two are the same object.
 */
export interface Opened<Item> {
  readonly driver: Driver<Item>;
  readonly source: Source;
}

/** Opens an iterable. If its iterator is one of our flows, that flow's driver is used directly. */
export function open<Item>(
  iterable: AnyIterable<Item>,
  place: 'outer' | 'inner',
  generator?: GeneratorHooks,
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
    const driver =
      driverOf<Item>(iterator) ??
      ((isFlow(iterator) || isLoop(iterator)) && openForeign<Item>(iterator as AnyFlow));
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
    new IteratorReader(iterator, scope, generator ? { ...options, generator } : options),
    scope,
  );
  // A plain iterable inside another flow counts as having arrived, so a close lets it run to its
  // end.
  const whenClosed = (): Promise<void> =>
    new Promise((resolve) => {
      scope.onRelease(() => {
        resolve(scope.exit);
      });
    });
  const source: Source = {
    scope,
    close(request) {
      if (request.isFailing) return driver.close(request);
      return iterator.return && whenClosed();
    },
    cancel: (ending) => driver.cancel(ending),
  };
  return { driver, source };
}

export const openIterable = <Item>(iterable: AnyIterable<Item>): Driver<Item> =>
  open(iterable, 'outer').driver;

/** Checks the result of a callback. A string is refused, as it is by the iterator helpers. */
export function returnedIterable<Item>(result: unknown): AnyIterable<Item> {
  if (!isObject(result) || !isIterable(result)) refuse('callback()', 'an iterable', result);
  return result as AnyIterable<Item>;
}

/** Opens the result of a callback of `flatMap` or a similar operator as an inner source. */
export function openInner<Item>(scope: Scope, result: unknown): Opened<Item> {
  let inner = open(returnedIterable<Item>(result), 'inner');
  const stackLeft = MAX_DEPTH - (scope.nesting % MAX_DEPTH);
  if (inner.driver.scope.depth + 1 >= stackLeft && inner.source === inner.driver) {
    inner.driver.scope.setNesting(scope.nesting + stackLeft);
    if (scope.timeSlice) inner.driver.scope.useTimeSlice(scope.timeSlice);
    const driver = openOnNewStack(inner.driver);
    inner = { driver, source: driver };
  }
  inner.driver.tracksTruncation = true;
  scope.ownInner(inner.source);
  return inner;
}

/**
 * Whether the result of such a callback is the promise of an iterable. An emitter that is both
 * iterable and thenable, such as an execa child, counts as the iterable, unless it is a real
 * promise.
 */
export const isPromised = (result: unknown): result is PromiseLike<unknown> =>
  isThenable(result) &&
  (!isEmitter(result) ||
    !hasMethod(result, asyncIterator) ||
    hasMethod(result.constructor, 'resolve'));
