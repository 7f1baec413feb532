import type { AnyFlow } from '../core/brand.js';
import { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { Scope } from '../core/scope.js';
import { IteratorReader } from './iterator-reader.js';

/** Reads a flow of another copy of the package, using only its public members. */
export function openForeign<Item>(flow: AnyFlow): Driver<Item> {
  const scope = new Scope();
  // The reader has a scope of its own, so that it goes on reading the buffered items after a close.
  const reading = new Scope();
  const reader = new IteratorReader<Item>({ next: () => flow.next() }, reading, { isSync: false });
  const setOpen = scope.refs.newRef();
  setOpen(true);
  // Unlike other iterators, a flow does not wait for inner sources: its listeners must go at once.
  scope.own({
    scope: reading,
    close() {
      setOpen(false);
      flow.close();
      return undefined;
    },
    cancel(cancellation) {
      reading.release(cancellation);
      return flow.return().then(noop);
    },
    get ready() {
      return flow.ready;
    },
  });
  return new Driver(reader, scope);
}
