// From a pair of methods, or from one that gives a handle, to a listener that can be removed.

import { refuse } from '../core/check.js';
import { isFunction, isThenable, type Callable } from '../core/functions.js';
import { undoerOf } from '../core/handle.js';
import type { Attach, Attached, Detach, Untyped } from './adapter.js';

export const EMITTER =
  'an event emitter (on/off, addListener/removeListener, addEventListener/removeEventListener, or an "on" that returns a handle)';

/** How to remove the listener for which an adding method gave `result`. */
export function detacherOf(source: Untyped, result: unknown, remove: Detach | undefined): Attached {
  // Some give back the source, on which a proxy would even have a `then`.
  if (result !== source && isThenable(result)) {
    // The handle comes first here: on a native Capacitor plugin, only it knows the listener's id.
    return Promise.resolve(result).then((handle) => {
      const undo = isFunction(handle) && remove ? remove : undoerOf(handle);
      return undo ?? remove ?? refuse('source', EMITTER, source);
    });
  }
  return remove ?? undoerOf(result) ?? refuse('source', EMITTER, source);
}

/** Listens with `add(name, listener)`, and lets go with `remove` or else with the handle. */
export const attachWith =
  (source: Untyped, add: Callable, remove: Callable | undefined): Attach =>
  (name, listener) =>
    detacherOf(
      source,
      add.call(source, name, listener),
      remove && (() => remove.call(source, name, listener)),
    );

/** The methods that `via` names. */
export function attachVia(source: Untyped, via: string | readonly string[]): Attach {
  const [add, remove] = [via].flat().map((name) => {
    const method = source[name];
    return isFunction(method) ? method : refuse('via', 'the name of a method of the source', name);
  });
  return attachWith(source, add as Callable, remove);
}

/** No library has a method of this name. */
const UNHEARD_OF = 'emitloopProbe';

/**
 * A method that `source` really has. A proxy that has them all (Capacitor) makes up a new function
 * each time that it is asked for one that it lacks.
 */
function realMethod(source: Untyped, name: string): Callable | undefined {
  const method = source[name];
  const isReal = name in source || (method === source[name] && method !== source[UNHEARD_OF]);
  return isFunction(method) && isReal ? method : undefined;
}

const anyMethod = (source: Untyped, name: string): Callable | undefined => {
  const method = source[name];
  return isFunction(method) ? method : undefined;
};

export const hasEveryMethod = (source: Untyped): boolean => isFunction(source[UNHEARD_OF]);

export const isEventTarget = (source: Untyped): boolean =>
  isFunction(source.addEventListener) && isFunction(source.removeEventListener);

/** A handle if there is one. A source that mixes the two styles may pair `on` with this remover. */
function attachOrFallBack(source: Untyped, add: Callable, fallback: Callable): Attach {
  return (name, listener) => {
    const result = add.call(source, name, listener);
    const remove = undoerOf(result) ?? (() => fallback.call(source, name, listener));
    return detacherOf(source, result, remove);
  };
}

/** Listens with `on` or `addListener`, if it can. `types/method.ts` makes the same choice. */
export function attachByMethods(source: Untyped, method = realMethod): Attach | undefined {
  // The usual pair, by name, which saves two lookups by a key that varies.
  if ('on' in source && 'off' in source && isFunction(source.on) && isFunction(source.off)) {
    return attachWith(source, source.on, source.off);
  }
  const on = method(source, 'on');
  if (on) {
    const off = method(source, 'off') ?? method(source, 'removeListener') ?? method(source, 'un');
    const fallback = off ? undefined : method(source, 'removeEventListener');
    return fallback ? attachOrFallBack(source, on, fallback) : attachWith(source, on, off);
  }
  const add = method(source, 'addListener');
  // A proxy that passes every call on (Comlink) cannot say what it has, and is taken at its word.
  if (!add) return method === realMethod ? attachByMethods(source, anyMethod) : undefined;
  const remove = method(source, 'removeListener');
  // The `addListener` of a MediaQueryList takes a callback and no name.
  if (isEventTarget(source) && !hasEveryMethod(source) && (!remove || add.length === 1)) {
    return undefined;
  }
  return attachWith(source, add, remove);
}
