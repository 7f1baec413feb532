// Listeners that the user did not add must not trigger Node's leak warning. So all subscriptions to
// one source share one listener for each such event.

import { guard, isFunction, noop, type Callable } from '../core/functions.js';
import type { Adapter, Attached, Detach } from './adapter.js';

/** The subscriptions that listen to one event of one source. */
interface Group {
  /** Each listener, with its number. The numbers start at 1, in the order of joining. */
  readonly listeners: Map<Callable, number>;
  joined: number;
  /** Removes the one listener that is on the source. */
  detach: Detach;
}

const groups = /* @__PURE__ */ new WeakMap<object, Map<PropertyKey, Group>>();

function groupOf(source: object, name: PropertyKey): Group {
  let byName = groups.get(source);
  if (!byName) groups.set(source, (byName = new Map<PropertyKey, Group>()));
  let group = byName.get(name);
  if (!group) byName.set(name, (group = { listeners: new Map(), joined: 0, detach: noop }));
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
  const { listeners } = group;
  // If one more listener would make Node warn, the old one has to be removed first.
  const { _events: all, _maxListeners: limit = 10 } = adapter.source as NodeEmitter;
  if (all?.[name]?.length === limit) guard(release(group), noop);
  let newest = 0;
  const attached = adapter.attach(name, (...args) => {
    if (!newest) listener(...args);
    else for (const [each, number] of [...listeners]) if (number <= newest) each(...args);
  });
  // A listener that is added asynchronously may still be refused, so it is never shared.
  if (!isFunction(attached)) return attached;
  guard(release(group), noop);
  group.detach = attached;
  listeners.set(listener, (newest = ++group.joined));
  return () => listeners.delete(listener) && listeners.size === 0 && release(group)();
}

/** Listens to an event for the rest of the source's life, so that it cannot crash the process. */
export function absorb(adapter: Adapter, name: PropertyKey): void {
  guard(() => attachShared(adapter, name, noop), noop);
}
