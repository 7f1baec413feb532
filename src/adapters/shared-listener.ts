// Listeners that the user did not add must not trigger Node's leak warning. So all subscriptions to
// one source share one listener for each such event.

import { guard, isFunction, noop, type Callable } from '../core/functions.js';
import type { Adapter, Attached, Detach } from './adapter.js';

/** A node in a linked list, which is cheaper than a `Set` for the usual single subscription. */
interface Entry {
  readonly listener: Callable;
  /** The number of entries that joined before this one. */
  readonly number: number;
  older: Entry | undefined;
  newer: Entry | undefined;
}

const detachWhenAttached = (attached: Attached | undefined): unknown =>
  isFunction(attached) ? attached() : attached?.then((detach) => detach(), noop);

class SharedListener {
  #newest: Entry | undefined;
  #joined = 0;
  #attached: Attached | undefined;

  /**
   * Each call replaces the listener on the source. That restores it after `removeAllListeners()`,
   * and keeps an event that is already being emitted from reaching the new entry.
   */
  join(adapter: Adapter, name: PropertyKey, listener: Callable): Attached {
    if (this.#attached) guard(this.#detach.bind(this), noop);
    const entry: Entry = {
      listener,
      number: this.#joined++,
      older: this.#newest,
      newer: undefined,
    };
    if (entry.older) entry.older.newer = entry;
    this.#newest = entry;
    const detach: Detach = () =>
      this.#remove(entry) && !this.#newest ? this.#detach() : undefined;
    let attached: Attached;
    try {
      attached = adapter.attach(name, (...args) => {
        for (const each of this.#listenersUpTo(entry.number)) each(...args);
      });
    } catch (error) {
      this.#remove(entry);
      throw error;
    }
    this.#attached = attached;
    if (isFunction(attached)) return detach;
    return attached.then(
      () => detach,
      (error: unknown) => {
        this.#remove(entry);
        throw error;
      },
    );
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

  #detach(): unknown {
    const attached = this.#attached;
    this.#attached = undefined;
    return detachWhenAttached(attached);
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
