// Adds a listener with a given method, and finds out how the source lets us remove it again.

import { refuse } from '../core/check.js';
import { isEmitter, isFunction, promiseOf, type Callable } from '../core/functions.js';
import { disposerOf, pendingHandle } from '../core/handle.js';
import { ask } from '../core/host.js';
import { settled, soon } from '../core/task.js';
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

/**
 * Stands between a source and our listeners. It lets a listener stop receiving events while the
 * source has not removed it yet, or has no way to remove it.
 */
interface Relay {
  readonly via: unknown;
  listeners: readonly Callable[];
  /** Whether the source has called the relay since the last microtask, and so may be in `emit`. */
  wasCalled?: boolean;
}

/** This closure is made apart from a subscription, so that the source does not retain one. */
const listenerOf =
  (relay: Relay): Callable =>
  (...args) => {
    if (!relay.wasCalled) soon(() => (relay.wasCalled = false));
    relay.wasCalled = true;
    for (const each of relay.listeners) each(...args);
  };

/** The relays that their source cannot remove. Later subscriptions reuse them, so none pile up. */
const permanent = /* @__PURE__ */ new WeakMap<object, Map<PropertyKey, Relay>>();

/**
 * Whether `source` is known to allow the removal of a listener while it emits. Node's emitter, its
 * ports, eventemitter2 and eventemitter3 all have these two members.
 */
const isStandard = (source: Untyped): unknown =>
  ('_events' in source && 'listenerCount' in source) || ask(() => source instanceof EventTarget);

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
  (source: Untyped, remove: Method, name: PropertyKey, added: Callable, relay?: Relay) =>
  (dispose: Detach | undefined, handle: unknown): Detach => {
    // A Phoenix channel numbers its listeners, and removes a listener by its number.
    const key = typeof handle === 'number' && source.bindingRef === handle + 1 ? handle : added;
    const byRemover = removerOf(source, remove, name, key);
    if (!dispose || isEmitter(handle)) return byRemover;
    if (!isFunction(handle)) return dispose;
    if (handle.length > 0) return byRemover;
    // A function that `on` returned may be a disposer, or only our listener in a wrapper. If
    // calling it reaches the relay, it is a wrapper. With no relay, the listener count tells.
    const count = (): unknown => ask(() => (source.listenerCount as Callable)(name));
    return () => {
      if (!relay) {
        const before = count();
        return byRemover() ?? (before !== 0 && count() === before && dispose());
      }
      relay.wasCalled = false;
      const result = dispose();
      return (relay.wasCalled as boolean) ? byRemover() : result;
    };
  };

const attachDirectly =
  (source: Untyped, add: Method, remove: Method): Attach =>
  (name, listener) => {
    const result = add.call(source, name, listener);
    // Most emitters return themselves, and then there is no handle to look for.
    if (result === source) return removerOf(source, remove, name, listener);
    return detachFrom(source, listener, result, byHandleOrRemover(source, remove, name, listener));
  };

/**
 * Some emitters walk the same array that their remover splices, so a removal during `emit` makes
 * them skip the next listener. The removal waits for a microtask in that case. If it then throws,
 * that is ignored, because the source may have destroyed itself after its last event.
 */
const detachAfterEmit = (relay: Relay, detach: Detach): unknown =>
  relay.wasCalled ? settled.then(() => ask(detach)) : detach();

const attachByRelay =
  (source: Untyped, add: Method, remove: Method | undefined, via: unknown): Attach =>
  (name, listener) => {
    const known = !remove && permanent.get(source)?.get(name);
    const relay: Relay = known && known.via === via ? known : { via, listeners: [] };
    relay.listeners = [...relay.listeners, listener];
    const leave = (): void => {
      relay.listeners = relay.listeners.filter((each) => each !== listener);
    };
    if (relay === known) return leave;
    const added = listenerOf(relay);
    return detachFrom(source, added, add.call(source, name, added), (dispose, handle) => {
      const detach = remove
        ? byHandleOrRemover(source, remove, name, added, relay)(dispose, handle)
        : dispose;
      if (detach) {
        return () => {
          leave();
          return detachAfterEmit(relay, detach);
        };
      }
      // An `on()` with no parameters and no result is not for events. It may be a light switch.
      if (handle === undefined && add.length === 0) refuse('source', EMITTER, source);
      // A source that has replayed an event inside `on` must do so for the next loop too.
      if (relay.wasCalled) return leave;
      const byName = permanent.get(source) ?? new Map<PropertyKey, Relay>();
      permanent.set(source, byName.set(name, relay));
      return leave;
    });
  };

/** Listens with `add`. `via` is the option that named the methods, if the user has set it. */
export function attachWith(
  source: Untyped,
  add: Method,
  remove: Method | undefined,
  via?: unknown,
): Attach {
  if (remove && isStandard(source)) return attachDirectly(source, add, remove);
  // A remover that takes only a name, as noUiSlider's does, would remove everyone's listeners. `length`
  // does not count a parameter that has a default, so the function's text must agree.
  const removesAll =
    !via && remove?.length === 1 && add.length > 1 && !/^[^)]*,|arguments/.test(String(remove));
  return attachByRelay(source, add, removesAll ? undefined : remove, via);
}
