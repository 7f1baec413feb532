// Which of a source's methods add and remove a listener.

import { refuse } from '../core/check.js';
import { isFunction, type Callable } from '../core/functions.js';
import type { Attach, Untyped } from './adapter.js';
import { attachWith } from './attach.js';

/** The methods that `via` names. */
export function attachVia(source: Untyped, via: string | readonly string[]): Attach {
  const [add, remove] = [via].flat().map((name) => {
    const method = source[name];
    return isFunction(method) ? method : refuse('via', 'the name of a method of the source', name);
  });
  return attachWith(source, add as Callable, remove, via);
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

/**
 * Whether `off` would pass a subclass's `removeListener` by, being only another name for that of the
 * base class. Not if that `removeListener` belongs with an `addListener` that `on` passes by too.
 */
function isOffBypassing(source: Untyped): boolean {
  if (source.off === source.removeListener || !isFunction(source.removeListener)) return false;
  let base: Untyped | null = source;
  while (base && !Object.getOwnPropertyDescriptor(base, 'off'))
    base = Object.getPrototypeOf(base) as Untyped | null;
  if (base?.removeListener !== source.off) return false;
  return source.on !== base?.on || source.addListener === base?.addListener;
}

/** Listens with `on` or `addListener`, if it can. `types/method.ts` makes the same choice. */
export function attachByMethods(source: Untyped, method = realMethod): Attach | undefined {
  // The usual pair, by name, which saves lookups by a key that varies.
  if ('on' in source && 'off' in source && isFunction(source.on) && isFunction(source.off)) {
    const remove = isOffBypassing(source) ? (source.removeListener as Callable) : source.off;
    return attachWith(source, source.on, remove);
  }
  const on = method(source, 'on');
  if (on) {
    const remove = ['off', 'removeListener', 'un', 'removeEventListener']
      .map((name) => method(source, name))
      .find(Boolean);
    return attachWith(source, on, remove);
  }
  const add = method(source, 'addListener');
  // A proxy that passes every call on (Comlink) cannot say what it has, and is taken at its word.
  if (!add) return method === realMethod ? attachByMethods(source, anyMethod) : undefined;
  const remove = method(source, 'removeListener');
  // The `addListener` of a MediaQueryList takes a callback and no name.
  if (isEventTarget(source) && !hasEveryMethod(source) && (!remove || add.length === 1)) {
    return undefined;
  }
  return attachWith(source, add, remove ?? method(source, 'off'));
}
