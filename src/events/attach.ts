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
  const pair = (add: unknown, remove: unknown, ...extra: unknown[]): Attach | false =>
    isFunction(add) &&
    isFunction(remove) &&
    ((name, listener) => {
      add.call(source, name, listener, ...extra);
      return () => {
        remove.call(source, name, listener, ...extra);
      };
    });

  const { on } = source;
  if (isFunction(on)) {
    return (
      pair(on, isFunction(source.off) ? source.off : source.removeListener) ||
      ((name, listener) => {
        const unsubscribe = on.call(source, name, listener);
        return isFunction(unsubscribe) ? unsubscribe : refuseSource(source);
      })
    );
  }
  const target = pair(source.addEventListener, source.removeEventListener, { ...listenerOptions });
  // The `addListener` of a MediaQueryList takes a callback and no name.
  const isNameless = target && (source.addListener as Callable | undefined)?.length === 1;
  return (
    (!isNameless && pair(source.addListener, source.removeListener)) ||
    target ||
    refuseSource(source)
  );
}
