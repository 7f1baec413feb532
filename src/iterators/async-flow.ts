// Flows that are read through promises, because their drivers cannot be polled directly.

import type { AnyFlow } from '../core/brand.js';
import { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { Scope, type Source } from '../core/scope.js';
import { settled } from '../core/task.js';
import { IteratorReader } from './iterator-reader.js';

/** Reads a flow with `next`, and ends it through `source`. */
function openAsync<Item>(next: AnyFlow['next'], source: Source): Driver<Item> {
  const scope = new Scope();
  // The reader has a scope of its own, so that it goes on reading the buffered items after a close.
  const reading = new Scope();
  const reader = new IteratorReader<Item>({ next }, reading, { isSync: false });
  const setOpen = scope.refs.newRef();
  setOpen(true);
  scope.own({
    scope: reading,
    close(): undefined {
      setOpen(false);
    },
    cancel(cancellation): undefined {
      reading.release(cancellation);
    },
  });
  scope.own(source);
  return new Driver(reader, scope);
}

/** Reads a flow of another copy of the package, or an inner light loop, by its public members. */
export const openForeign = <Item>(flow: AnyFlow): Driver<Item> =>
  openAsync(() => flow.next(), {
    close(): undefined {
      flow.close();
    },
    // Unlike other iterators, a flow does not wait for inner sources: its listeners must go at once.
    cancel: () => flow.return().then(noop),
    get ready() {
      return flow.ready;
    },
  });

/** Makes every call to `driver` in a microtask, which starts with an empty stack. */
export const openOnNewStack = <Item>(driver: Driver<Item>): Driver<Item> =>
  openAsync(() => settled.then(() => driver.next()), {
    close: (request) => settled.then(() => driver.close(request)),
    cancel: (cancellation) => settled.then(() => driver.cancel(cancellation)),
  });
