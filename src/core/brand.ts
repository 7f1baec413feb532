// A program may load two copies of the package: both builds, or two versions. The copies recognise
// each other's values by the keys in this file and by public members, so these must never change.

import { hasMethods } from './functions.js';
import type { Failure } from './reader.js';
import type { EndEvent } from './source-state.js';
import type { Exit } from './teardown.js';

/** The flows of every copy have this key. */
export const FLOW: unique symbol = /* @__PURE__ */ Symbol.for('emitloop.flow');

/** The members that one copy uses on a flow of another copy. */
export interface AnyFlow extends AsyncIterator<unknown> {
  readonly ready: Promise<void>;
  close(): void;
  return(): Promise<IteratorResult<unknown>>;
}

/** The loops of `emitloop/light` have this key. */
export const LOOP: unique symbol = /* @__PURE__ */ Symbol.for('emitloop.loop');

/** A loop yields the items of `source`, or the result of `select` for each of them. */
export interface AnyLoop {
  readonly [LOOP]: readonly [source: LoopSource<unknown>, select?: (item: unknown) => unknown];
}

export const isLoop = (value: unknown): value is AnyLoop => LOOP in Object(value);

/** The members that a flow uses to read a loop without promises. */
export interface LoopSource<Item> {
  readonly buffer: { readonly size: number; shift(): Item };
  readonly signal: AbortSignal | undefined;
  readonly hasEnded: boolean;
  readonly failure: Failure | undefined;
  readonly lastEvent: EndEvent | undefined;
  /** The loop calls this after it has buffered an item, and when it ends. */
  onChange: (() => void) | undefined;
  /** Stops listening. The result never rejects. */
  close(exit: LoopExit): Exit;
  /** Also drops the buffered items. If a cleanup fails, it throws or the result rejects. */
  cancel(exit: LoopExit): Exit;
}

/** What a flow says when it closes or cancels a loop. */
export interface LoopExit {
  /** A user's cleanup must wait for this promise. */
  readonly after?: Exit;
  /** A setup that is still running is not waited for. */
  readonly isUrgent?: boolean | undefined;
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
