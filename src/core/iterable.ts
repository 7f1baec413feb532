import { isObject, refuse } from './check.js';
import { Driver, driverOf } from './driver.js';
import { isFunction, noop } from './functions.js';
import { IteratorReader, type AnyIterator, type IteratorOptions } from './iterator-reader.js';
import { Owner, type Source } from './owner.js';

export type AnyIterable<Item> = AsyncIterable<Item> | Iterable<Item | PromiseLike<Item>>;

interface StreamReader {
  read(): Promise<IteratorResult<unknown>>;
  cancel(): Promise<void>;
  releaseLock(): void;
}

export const hasMethod = (value: unknown, key: PropertyKey): boolean =>
  isFunction((value as Record<PropertyKey, unknown> | null | undefined)?.[key]);

/** Whether `openIterable` takes it. Not every browser can iterate a web stream. */
export const isIterable = (value: unknown): value is AnyIterable<unknown> =>
  hasMethod(value, Symbol.asyncIterator) ||
  hasMethod(value, Symbol.iterator) ||
  hasMethod(value, 'getReader');

/** A web stream's own iterator cannot end a read that waits. The stream is unlocked at any end. */
function webStreamIterator(reader: StreamReader): AsyncIterator<unknown> {
  return {
    next: () =>
      reader.read().then(
        (step) => {
          if (step.done) reader.releaseLock();
          return step;
        },
        (error: unknown) => {
          reader.releaseLock();
          throw error;
        },
      ),
    async return() {
      const cancelled = reader.cancel();
      reader.releaseLock();
      await cancelled;
      return { done: true, value: undefined };
    },
  };
}

interface NodeStream {
  destroy(): void;
  on(name: 'error', listener: () => void): unknown;
  removeListener(name: 'error', listener: () => void): unknown;
  socket?: unknown;
  method?: unknown;
}

const isNodeStream = (source: unknown): source is NodeStream =>
  ['pipe', 'destroy', 'on', 'removeListener'].every((name) => hasMethod(source, name));

/** A Node stream's iterator hears no error before its first read, and cannot be left during one. */
function nodeStreamOptions(stream: NodeStream): IteratorOptions {
  stream.on('error', noop);
  return {
    isSync: false,
    onFirstRead: () => void stream.removeListener('error', noop),
    interrupt() {
      // A server's request lets go of its socket first, so that it can still be answered.
      if ('httpVersion' in stream && '_consuming' in stream && stream.method) stream.socket = null;
      stream.destroy();
    },
  };
}

/** An opened iterable, and what stands for it towards an owner. */
export interface Opened<Item> {
  readonly driver: Driver<Item>;
  readonly source: Source;
}

/** If the iterator is one of our flows, that is read without promises. */
function open<Item>(iterable: AnyIterable<Item>): Opened<Item> {
  const owner = new Owner();
  let iterator: AnyIterator;
  let options: IteratorOptions = { isSync: false };
  if (hasMethod(iterable, 'getReader')) {
    iterator = webStreamIterator(
      (iterable as unknown as { getReader(): StreamReader }).getReader(),
    );
  } else if (hasMethod(iterable, Symbol.asyncIterator)) {
    iterator = (iterable as AsyncIterable<Item>)[Symbol.asyncIterator]();
    const driver = driverOf<Item>(iterator);
    if (driver) return { driver, source: driver };
    if (isNodeStream(iterable)) options = nodeStreamOptions(iterable);
  } else {
    iterator = (iterable as Iterable<Item>)[Symbol.iterator]();
    options = { isSync: true };
  }
  const driver = new Driver<Item>(new IteratorReader(iterator, owner, options), owner, {
    answersPolls: true,
  });
  // Inside another flow it counts as received: `close()` lets it run out, and then it has closed.
  const whenClosed = (): Promise<void> =>
    new Promise((resolve) => {
      owner.onRelease(() => {
        resolve(owner.exit);
      });
    });
  const source: Source = {
    close: () => (iterator.return ? whenClosed() : undefined),
    cancel: (ending) => driver.cancel(ending),
  };
  return { driver, source };
}

export const openIterable = <Item>(iterable: AnyIterable<Item>): Driver<Item> =>
  open(iterable).driver;

/** Opens what a flattening callback returned. As in the iterator helpers, a string is refused. */
export function openInner<Item>(owner: Owner, result: unknown): Opened<Item> {
  if (!isObject(result) || !isIterable(result)) refuse('callback()', 'an iterable', result);
  const inner = open(result as AnyIterable<Item>);
  owner.ownInner(inner.source);
  return inner;
}
