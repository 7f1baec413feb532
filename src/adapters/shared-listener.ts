// Listeners that the user did not add must not trigger Node's leak warning. So all subscriptions to
// one source share one listener for each such event.

import { guard, isFunction, noop, type Callable } from '../core/functions.js';
import type { Adapter, Attached, Detach } from './adapter.js';

/** A node in a linked list, which is cheaper than a `Set` for the usual single subscription. */
interface Entry {
  readonly listener: Callable;
  /** The entries are numbered from 1, in the order in which they joined. */
  readonly number: number;
  older: Entry | undefined;
  newer: Entry | undefined;
}

class SharedListener {
  #newest: Entry | undefined;
  #joined = 0;
  #detach: Detach = noop;

  /**
   * Each call replaces the listener on the source. That restores it after `removeAllListeners()`,
   * and keeps an event that is already being emitted from reaching the new entry. The old listener
   * is removed only once the new one is in place, so a call that fails harms no other entry.
   */
  join(adapter: Adapter, name: PropertyKey, listener: Callable): Attached {
    let number = 0;
    const attached = adapter.attach(name, (...args) => {
      for (const each of number ? this.#listenersUpTo(number) : [listener]) each(...args);
    });
    // A listener that is added asynchronously may still be refused, so it is never shared.
    if (!isFunction(attached)) return attached;
    guard(this.#replace(attached), noop);
    number = ++this.#joined;
    const entry: Entry = { listener, number, older: this.#newest, newer: undefined };
    if (entry.older) entry.older.newer = entry;
    this.#newest = entry;
    return () => (this.#remove(entry) && !this.#newest ? this.#replace(noop)() : undefined);
  }

  #listenersUpTo(number: number): Callable[] {
    const listeners: Callable[] = [];
    for (let each = this.#newest; each; each = each.older) {
      if (each.number <= number) listeners.push(each.listener);
    }
    return listeners.reverse();
  }

  /** Returns whether the entry was still in the list. */
  #remove(entry: Entry): boolean {
    const { older, newer } = entry;
    if (!newer && this.#newest !== entry) return false;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    else this.#newest = older;
    entry.older = entry.newer = undefined;
    return true;
  }

  /** Records how to remove the listener that is on the source, and returns the earlier record. */
  #replace(detach: Detach): Detach {
    const earlier = this.#detach;
    this.#detach = detach;
    return earlier;
  }
}

const shared = /* @__PURE__ */ new WeakMap<object, Map<PropertyKey, SharedListener>>();

/** Works like `adapter.attach`. The listeners are called in the order in which they were added. */
export function attachShared(adapter: Adapter, name: PropertyKey, listener: Callable): Attached {
  let byName = shared.get(adapter.source);
  if (!byName) shared.set(adapter.source, (byName = new Map<PropertyKey, SharedListener>()));
  let group = byName.get(name);
  if (!group) byName.set(name, (group = new SharedListener()));
  return group.join(adapter, name, listener);
}
