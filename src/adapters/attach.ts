import { isObject, refuse } from '../core/check.js';
import { isFunction, type Callable } from '../core/functions.js';

export interface ListenerOptions {
  capture?: boolean | undefined;
  passive?: boolean | undefined;
}

/** An emitter of any kind, as the run time sees it. */
export type Untyped = Record<string, unknown>;

/** Adds a listener, and returns the function that removes it. */
export type Attach = (name: PropertyKey, listener: Callable) => () => void;

const refuseSource = (source: unknown): never =>
  refuse(
    'source',
    'an event emitter (on/off, addListener/removeListener, addEventListener/removeEventListener, or an "on" that returns a function)',
    source,
  );

/** Chooses how to listen to `source`. `types/method.ts` makes the same choice for the types. */
export function attacherOf(source: unknown, listenerOptions?: ListenerOptions): Attach {
  if (!isObject(source)) return refuseSource(source);
  let add = source.on;
  let remove = isFunction(source.off) ? source.off : source.removeListener;
  // Only for an EventTarget: other emitters take a third argument to mean something else.
  let options: ListenerOptions | undefined;
  if (!isFunction(add)) {
    add = source.addListener;
    remove = source.removeListener;
    const isTarget = isFunction(source.addEventListener);
    // The `addListener` of a MediaQueryList takes a callback and no name.
    if (!isFunction(add) || !isFunction(remove) || (isTarget && add.length === 1)) {
      add = source.addEventListener;
      remove = source.removeEventListener;
      options = { ...listenerOptions };
      if (!isFunction(add) || !isFunction(remove)) refuseSource(source);
    }
  }
  const call = (method: unknown, name: PropertyKey, listener: Callable): unknown =>
    options
      ? (method as Callable).call(source, name, listener, options)
      : (method as Callable).call(source, name, listener);
  return (name, listener) => {
    const result = call(add, name, listener);
    if (isFunction(remove)) return () => void call(remove, name, listener);
    return isFunction(result) ? result : refuseSource(source);
  };
}
