// Listeners that the user did not add must not trigger Node's leak warning. So all subscriptions to
// one source share one listener for each such event.

import { guard, isFunction, noop, type Callable } from '../core/functions.js';
import type { Adapter, Attached, Detach } from './adapter.js';

/** An entry in a linked list, which a lone subscription joins and leaves faster than a `Map`. */
interface Entry {
  readonly listener: Callable;
  /** The entries are numbered from 1, in the order of joining. */
  readonly number: number;
  older: Entry | undefined;
  newer: Entry | undefined;
}

/** The subscriptions that listen to one event of one source. */
interface Group {
  newest: Entry | undefined;
  joined: number;
  /** Removes the one listener that is on the source. */
  detach: Detach;
}

const groups = /* @__PURE__ */ new WeakMap<object, Map<PropertyKey, Group>>();

function groupOf(source: object, name: PropertyKey): Group {
  let byName = groups.get(source);
  if (!byName) groups.set(source, (byName = new Map<PropertyKey, Group>()));
  let group = byName.get(name);
  if (!group) byName.set(name, (group = { newest: undefined, joined: 0, detach: noop }));
  return group;
}

/** Returns the function that removes the group's listener from the source, and forgets it. */
function release(group: Group): Detach {
  const { detach } = group;
  group.detach = noop;
  return detach;
}

interface NodeEmitter {
  readonly _events?: Record<PropertyKey, { readonly length: number } | undefined>;
  readonly _maxListeners?: number;
}

/**
 * Works like `adapter.attach`. The listeners are called in the order in which they were added.
 *
 * Each call replaces the listener on the source. That restores it after `removeAllListeners()`, and
 * keeps an event that is already being emitted from reaching the new listener. The old one is
 * removed only once the new one is in place, so a call that fails harms no other subscription.
 */
export function attachShared(adapter: Adapter, name: PropertyKey, listener: Callable): Attached {
  const group = groupOf(adapter.source, name);
  // If one more listener would make Node warn, the old one has to be removed first.
  const { _events: all, _maxListeners: limit = 10 } = adapter.source as NodeEmitter;
  if (group.newest && all?.[name]?.length === limit) guard(release(group), noop);
  let number = 0;
  const attached = adapter.attach(name, (...args) => {
    // An event that is replayed inside `on` is only for the new listener.
    const listeners = number ? [] : [listener];
    for (let each = group.newest; each; each = each.older)
      if (each.number <= number) listeners.push(each.listener);
    for (const each of listeners.reverse()) each(...args);
  });
  // A listener that is added asynchronously may still be refused, so it is never shared.
  if (!isFunction(attached)) return attached;
  if (group.newest) guard(release(group), noop);
  group.detach = attached;
  number = ++group.joined;
  const entry: Entry = { listener, number, older: group.newest, newer: undefined };
  if (entry.older) entry.older.newer = entry;
  group.newest = entry;
  // A subscription calls this only once.
  return () => {
    const { older, newer } = entry;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    else group.newest = older;
    // The source's listener may retain this entry, and must not retain the others through it.
    entry.older = entry.newer = undefined;
    return group.newest ? undefined : release(group)();
  };
}

/** Listens to an event for the rest of the source's life, so that it cannot crash the process. */
export function absorb(adapter: Adapter, name: PropertyKey): void {
  guard(() => attachShared(adapter, name, noop), noop);
}
