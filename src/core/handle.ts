import { isObject } from './check.js';
import { isFunction } from './functions.js';
import { dispose } from './host.js';

const UNDOERS = ['unsubscribe', 'remove', 'dispose', dispose];

/** What a library gives back for a subscription, so that it can be undone. */
export type Handle =
  | (() => unknown)
  | { unsubscribe(): unknown }
  | { remove(): unknown }
  | { dispose(): unknown }
  | { [Symbol.dispose](): unknown };

const isEmitter = (value: Record<PropertyKey, unknown>): boolean =>
  isFunction(value.on) || isFunction(value.addListener) || isFunction(value.addEventListener);

/** How to undo a subscription, if `result` is its handle. A widget's `remove()` would destroy it. */
export function undoerOf(result: unknown): (() => unknown) | undefined {
  if (!isObject(result) || isEmitter(result)) return undefined;
  if (isFunction(result)) return () => result();
  const key = UNDOERS.find((each) => isFunction(result[each]));
  return key === undefined ? undefined : () => (result[key] as () => unknown)();
}
