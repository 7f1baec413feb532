// Adds a listener with a given method, and finds out how the source lets us remove it again.

import { refuse } from '../core/check.js';
import { isEmitter, isFunction, promiseOf, type Callable } from '../core/functions.js';
import { disposerOf, pendingHandle } from '../core/handle.js';
import { ask } from '../core/host.js';
import type { Attach, Attached, Detach, Untyped } from './adapter.js';

export const EMITTER =
  'an event emitter (on/off, addListener/removeListener, addEventListener/removeEventListener, or an "on" that returns a handle)';

/** A method of the source that adds or removes a listener. */
export type Method = (name: PropertyKey, listener: Callable) => unknown;

/**
 * Builds the `Detach` from `result`, which the source returned when `listener` was added. If that
 * is a promise, it is awaited first. `choose` receives the value, and its disposer if it has one.
 */
function detachFrom(
  source: Untyped,
  listener: Callable,
  result: unknown,
  choose: (dispose: Detach | undefined, handle: unknown) => Detach,
): Attached {
  const settle = (handle: unknown): Detach =>
    choose(
      handle === source || handle === listener ? undefined : disposerOf(handle, source),
      handle,
    );
  return pendingHandle(result, source)?.then(settle) ?? settle(result);
}

/** Forwards calls to our listener. Replacing `target` lets us see whether something calls it. */
interface Relay {
  target: Callable;
}

const listenerOf =
  (relay: Relay): Callable =>
  (...args) =>
    relay.target(...args);

const removerOf =
  (source: Untyped, remove: Method, name: PropertyKey, key: unknown): Detach =>
  () =>
    promiseOf(remove.call(source, name, key as Callable), source);

/**
 * Chooses between the handle that `on` returned and the source's remove method. The handle is
 * preferred, because the method may never see the same listener, as across Electron's context
 * bridge. Only one of them is used: on many small emitters, a second removal removes someone else's
 * listener.
 */
const byHandleOrRemover =
  (source: Untyped, remove: Method, name: PropertyKey, added: Callable, relay: Relay | undefined) =>
  (dispose: Detach | undefined, handle: unknown): Detach => {
    // A Phoenix channel numbers its listeners, and removes a listener by its number.
    const key = typeof handle === 'number' && source.bindingRef === handle + 1 ? handle : added;
    const byRemover = removerOf(source, remove, name, key);
    if (!dispose || isEmitter(handle) || (isFunction(handle) && handle.length > 0))
      return byRemover;
    // A function that `on` returned may be a disposer, or only our listener in a wrapper. If
    // calling it reaches our listener, it is a wrapper. With no relay, the listener count tells.
    if (relay) {
      return () => {
        const { target } = relay;
        let removal: Detach | undefined;
        relay.target = () => void (removal = byRemover);
        const result = dispose();
        relay.target = target;
        return removal ? removal() : result;
      };
    }
    if (!isFunction(handle)) return dispose;
    const count = (): unknown => ask(() => (source.listenerCount as Callable)(name));
    return () => {
      const before = count();
      return byRemover() ?? (before && count() === before && dispose());
    };
  };

const attachRemovable =
  (source: Untyped, add: Method, remove: Method): Attach =>
  (name, listener) => {
    // An emitter with `listenerCount` needs no relay, which saves a call for each event.
    const relay = 'listenerCount' in source ? undefined : { target: listener };
    const added = relay ? listenerOf(relay) : listener;
    const result = add.call(source, name, added);
    // Most emitters return themselves, and then there is no handle to look for.
    if (result === source) return removerOf(source, remove, name, added);
    return detachFrom(source, added, result, byHandleOrRemover(source, remove, name, added, relay));
  };

/** A listener that the source cannot remove. Later subscriptions reuse it, so that none pile up. */
interface Permanent {
  readonly via: unknown;
  listeners: readonly Callable[];
}

const permanent = /* @__PURE__ */ new WeakMap<object, Map<PropertyKey, Permanent>>();

/** This closure is made apart from a subscription, so that the source does not retain one. */
const relayTo =
  (group: Permanent): Callable =>
  (...args) => {
    for (const each of group.listeners) each(...args);
  };

const attachUnremovable =
  (source: Untyped, add: Method, via: unknown): Attach =>
  (name, listener) => {
    const known = permanent.get(source)?.get(name);
    const group: Permanent = known && known.via === via ? known : { via, listeners: [] };
    group.listeners = [...group.listeners, listener];
    const detach: Detach = () => {
      group.listeners = group.listeners.filter((each) => each !== listener);
    };
    if (group === known) return detach;
    const added = relayTo(group);
    return detachFrom(source, added, add.call(source, name, added), (dispose, handle) => {
      if (dispose) return dispose;
      // An `on()` with no parameters and no result is not for events. It may be a light switch.
      if (handle === undefined && add.length === 0) refuse('source', EMITTER, source);
      permanent.set(
        source,
        (permanent.get(source) ?? new Map<PropertyKey, Permanent>()).set(name, group),
      );
      return detach;
    });
  };

/** Listens with `add`. `via` identifies that method, since two methods may take the same name. */
export const attachWith = (
  source: Untyped,
  add: Method,
  remove: Method | undefined,
  via?: unknown,
): Attach => (remove ? attachRemovable(source, add, remove) : attachUnremovable(source, add, via));
