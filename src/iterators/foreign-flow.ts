import type { AnyFlow } from '../core/brand.js';
import { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { Scope } from '../core/scope.js';
import { IteratorReader } from './iterator-reader.js';

/** Reads a flow of another copy of the package, through its public members alone. */
export function openForeign<Item>(flow: AnyFlow): Driver<Item> {
  const scope = new Scope();
  // It has an owner of its own, so that it reads on after a close.
  const reading = new Scope();
  const reader = new IteratorReader<Item>({ next: () => flow.next() }, reading, { isSync: false });
  const setOpen = scope.refs.newRef();
  setOpen(true);
  // It does not wait for inner sources to close, as other iterators do: its listeners must go at once.
  scope.own({
    scope: reading,
    close() {
      setOpen(false);
      flow.close();
      return undefined;
    },
    cancel(ending) {
      reading.release(ending);
      return flow.return().then(noop);
    },
    get ready() {
      return flow.ready;
    },
  });
  return new Driver(reader, scope);
}
