// A program may load two copies of the package: both builds, or two versions. The copies recognise
// each other's values by the keys in this file and by public members, so these must never change.

import { hasMethods } from './functions.js';

/** The flows of every copy have this key. */
export const FLOW: unique symbol = /* @__PURE__ */ Symbol.for('emitloop.flow');

/** The members that one copy uses on a flow of another copy. */
export interface AnyFlow extends AsyncIterator<unknown> {
  readonly ready: Promise<void>;
  close(): void;
  return(): Promise<IteratorResult<unknown>>;
}

const tagOf = (value: unknown): string => ({}).toString.call(value);

/** The earliest versions lack the key, so their flows are recognised by their tag and methods. */
export const isFlow = (value: unknown): value is AnyFlow =>
  FLOW in Object(value) ||
  (tagOf(value) === '[object Flow]' && hasMethods(value, ['next', 'return', 'close', 'match']));

/**
 * Implements `instanceof`. For `Base` itself, though not for its subclasses, it also accepts
 * another copy's value, which `isCopy` recognises.
 */
export const isInstance = (
  Class: object,
  Base: object,
  value: unknown,
  isCopy: (value: unknown) => boolean,
): boolean =>
  Function.prototype[Symbol.hasInstance].call(Class, value) || (Class === Base && isCopy(value));

/** Returns a test for an error with this `code`. */
export const hasCode =
  (code: string) =>
  (value: unknown): boolean =>
    tagOf(value) === '[object Error]' && (value as { code?: unknown }).code === code;
