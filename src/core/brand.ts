// A program may load two copies of the package: both builds, or two versions. They know each other's
// values by what is written here and by public members, so these must never change.

import { hasMethods } from './functions.js';

/** Every copy's flows have this key. */
export const FLOW: unique symbol = /* @__PURE__ */ Symbol.for('emitloop.flow');

/** All that one copy uses of another's flow. */
export interface AnyFlow extends AsyncIterator<unknown> {
  readonly ready: Promise<void>;
  close(): void;
  return(): Promise<IteratorResult<unknown>>;
}

const tagOf = (value: unknown): string => ({}).toString.call(value);

/** The earliest versions lack the key, and are known by their tag and methods. */
export const isFlow = (value: unknown): value is AnyFlow =>
  FLOW in Object(value) ||
  (tagOf(value) === '[object Flow]' && hasMethods(value, ['next', 'return', 'close', 'match']));

/** `instanceof`, which for `Base` itself also holds of what `isKin` knows as another copy's. */
export const isInstance = (
  Class: object,
  Base: object,
  value: unknown,
  isKin: (value: unknown) => boolean,
): boolean =>
  Function.prototype[Symbol.hasInstance].call(Class, value) || (Class === Base && isKin(value));

/** Tells an error by its code. */
export const hasCode =
  (code: string) =>
  (value: unknown): boolean =>
    tagOf(value) === '[object Error]' && (value as { code?: unknown }).code === code;
