// From a method that adds a listener to a way to let go of it, by whichever way the source offers.

import { refuse } from '../core/check.js';
import { isEmitter, isFunction, promiseOf, type Callable } from '../core/functions.js';
import { pendingHandle, disposerOf } from '../core/handle.js';
import { ask } from '../core/host.js';
import type { Attach, Attached, Detach, Untyped } from './adapter.js';

export const EMITTER =
  'an event emitter (on/off, addListener/removeListener, addEventListener/removeEventListener, or an "on" that returns a handle)';

/** It is called on the source, with a name and a listener. */
export type Method = (name: PropertyKey, listener: Callable) => unknown;

/** Has `choose` make a way to let go from what adding `listener` gave, and from its handle if it is one. */
function detacherOf(
  source: Untyped,
  listener: Callable,
  result: unknown,
  choose: (undo: Detach | undefined, given: unknown) => Detach,
): Attached {
  const settle = (given: unknown): Detach =>
    choose(given === source || given === listener ? undefined : disposerOf(given, source), given);
  return pendingHandle(result, source)?.then(settle) ?? settle(result);
}

/** Stands between a source and our listener, so that a call of the listener can be told from outside. */
interface Relay {
  hear: Callable;
}

const listenerOf =
  (relay: Relay): Callable =>
  (...args) =>
    relay.hear(...args);

const removerOf =
  (source: Untyped, remove: Method, name: PropertyKey, key: unknown): Detach =>
  () =>
    promiseOf(remove.call(source, name, key as Callable), source);

/**
 * The handle comes first, since the remover may never see the same listener, as across Electron's
 * bridge. Not both: a second removal takes someone else's listener off many a small emitter.
 */
const byHandleOrRemover =
  (source: Untyped, remove: Method, name: PropertyKey, added: Callable, relay: Relay | undefined) =>
  (undo: Detach | undefined, given: unknown): Detach => {
    // A Phoenix channel numbers its listeners, and takes one back by its number.
    const key = typeof given === 'number' && source.bindingRef === given + 1 ? given : added;
    const byRemover = removerOf(source, remove, name, key);
    if (!undo || isEmitter(given) || (isFunction(given) && given.length > 0)) return byRemover;
    // A function that `on` gave may be the listener in a wrapper. A call tells, or else a count.
    if (relay) {
      return () => {
        const { hear } = relay;
        let removal: Detach | undefined;
        relay.hear = () => void (removal = byRemover);
        const result = undo();
        relay.hear = hear;
        return removal ? removal() : result;
      };
    }
    if (!isFunction(given)) return undo;
    const count = (): unknown => ask(() => (source.listenerCount as Callable)(name));
    return () => {
      const before = count();
      return byRemover() ?? (before && count() === before && undo());
    };
  };

const attachRemovable =
  (source: Untyped, add: Method, remove: Method): Attach =>
  (name, listener) => {
    // An emitter that counts its listeners gets ours as it is, which saves a call for each event.
    const relay = 'listenerCount' in source ? undefined : { hear: listener };
    const added = relay ? listenerOf(relay) : listener;
    const result = add.call(source, name, added);
    // Most give themselves, which saves looking for a handle.
    if (result === source) return removerOf(source, remove, name, added);
    return detacherOf(source, added, result, byHandleOrRemover(source, remove, name, added, relay));
  };

/** A listener of ours that the source cannot take back. It serves every loop to come. */
interface Kept {
  readonly way: unknown;
  listeners: readonly Callable[];
}

const kept = /* @__PURE__ */ new WeakMap<object, Map<PropertyKey, Kept>>();

/** Made apart from any one loop, which it would otherwise keep alive for as long as the source. */
const relayTo =
  (group: Kept): Callable =>
  (...args) => {
    for (const each of group.listeners) each(...args);
  };

const attachUnremovable =
  (source: Untyped, add: Method, way: unknown): Attach =>
  (name, listener) => {
    const known = kept.get(source)?.get(name);
    const group: Kept = known && known.way === way ? known : { way, listeners: [] };
    group.listeners = [...group.listeners, listener];
    const leave: Detach = () => {
      group.listeners = group.listeners.filter((each) => each !== listener);
    };
    if (group === known) return leave;
    const added = relayTo(group);
    return detacherOf(source, added, add.call(source, name, added), (undo, given) => {
      if (undo) return undo;
      // It takes nothing and gives nothing, as the `on()` of a light switch.
      if (given === undefined && add.length === 0) refuse('source', EMITTER, source);
      kept.set(source, (kept.get(source) ?? new Map<PropertyKey, Kept>()).set(name, group));
      return leave;
    });
  };

/** Listens with `add`. `way` tells it from the source's other ways to listen to the same name. */
export const attachWith = (
  source: Untyped,
  add: Method,
  remove: Method | undefined,
  way?: unknown,
): Attach => (remove ? attachRemovable(source, add, remove) : attachUnremovable(source, add, way));
