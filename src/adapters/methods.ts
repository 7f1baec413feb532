// Decides which methods of a source add and remove a listener.

import { refuse } from '../core/check.js';
import { isFunction, type Callable } from '../core/functions.js';
import type { Attach, Untyped } from './adapter.js';
import { attachWith } from './attach.js';

/** Listens with the methods that the `via` option names. */
export function attachVia(source: Untyped, via: string | readonly string[]): Attach {
  const [add, remove] = [via]
    .flat()
    .map(
      (name) =>
        anyMethod(source, name) ?? refuse('via', 'the name of a method of the source', name),
    );
  return attachWith(source, add as Callable, remove, via);
}

/** No library has a method of this name, so a source that has it is a proxy. */
const PROBE_NAME = 'emitloopProbe';

/**
 * Returns the method only if `source` really has it. Capacitor's proxy appears to have every
 * method, but it returns a new function each time that it is asked for a method that it lacks.
 */
function realMethod(source: Untyped, name: string): Callable | undefined {
  const method = anyMethod(source, name);
  const isReal = name in source || (method === source[name] && method !== source[PROBE_NAME]);
  return isReal ? method : undefined;
}

const anyMethod = (source: Untyped, name: string): Callable | undefined => {
  const method = source[name];
  return isFunction(method) ? method : undefined;
};

export const hasEveryMethod = (source: Untyped): boolean => isFunction(source[PROBE_NAME]);

export const isEventTarget = (source: Untyped): boolean =>
  isFunction(source.addEventListener) && isFunction(source.removeEventListener);

/**
 * Whether `off` would skip a subclass's `removeListener`, because `off` is an alias of the base
 * class's method. The result is `false` if `on` skips the subclass's `addListener` in the same way,
 * because `on` and `off` then still match.
 */
function isOffBypassing(source: Untyped): boolean {
  if (source.off === source.removeListener || !isFunction(source.removeListener)) return false;
  let base: Untyped | null = source;
  while (base && !Object.getOwnPropertyDescriptor(base, 'off'))
    base = Object.getPrototypeOf(base) as Untyped | null;
  if (base?.removeListener !== source.off) return false;
  return source.on !== base?.on || source.addListener === base?.addListener;
}

/**
 * Listens with `on` or `addListener`, if either exists. `types/method.ts` makes the same choice.
 */
export function attachByMethods(source: Untyped, method = realMethod): Attach | undefined {
  // The usual pair is read by fixed names, which is faster than a lookup by a variable key.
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
  // Comlink's proxy forwards every call and cannot say which methods exist, so we trust it.
  if (!add) return method === realMethod ? attachByMethods(source, anyMethod) : undefined;
  const remove = method(source, 'removeListener');
  // The `addListener` of a MediaQueryList takes a callback and no name.
  if (isEventTarget(source) && !hasEveryMethod(source) && (!remove || add.length === 1)) {
    return undefined;
  }
  return attachWith(source, add, remove ?? method(source, 'off'));
}
