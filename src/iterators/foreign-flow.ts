import type { AnyFlow } from '../core/brand.js';
import { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { Owner } from '../core/scope.js';
import { IteratorReader } from './iterator-reader.js';

/** Reads a flow of another copy of the package, through its public members alone. */
export function openForeign<Item>(flow: AnyFlow): Driver<Item> {
  const owner = new Owner();
  // It has an owner of its own, so that it reads on after a close.
  const reading = new Owner();
  const reader = new IteratorReader<Item>({ next: () => flow.next() }, reading, { isSync: false });
  const setOpen = owner.activity.newSwitch();
  setOpen(true);
  // It does not wait for inner sources to close, as other iterators do: its listeners must go at once.
  owner.own({
    owner: reading,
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
  return new Driver(reader, owner);
}
