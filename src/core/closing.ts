// The rule for closing.
//
//   What has arrived is delivered, and no source is asked for more.
//
// A close travels towards the sources, and each applies the rule to itself.

import type { Exit } from './teardown.js';

/** How a flow is being closed, as it is passed on towards the sources. */
export interface CloseRequest {
  /** The closing of inner sources, which outer ones wait for. It never rejects. */
  readonly after?: Exit;
  /** The source was made for an item that has arrived. If it is a collection, so has all of it. */
  readonly isInner?: boolean | undefined;
  /** A failure waits behind what has arrived, so nothing that may be endless is read to its end. */
  readonly isFailing?: boolean | undefined;
  /** Called by a pulled source that may have had more to give. */
  readonly onTruncate?: (() => void) | undefined;
}

export const CLOSE: CloseRequest = {};
export const CLOSE_FOR_FAILURE: CloseRequest = { isFailing: true };

/** A second close as it adds to the first, or `undefined` if it adds nothing. */
export function stricter(first: CloseRequest, second: CloseRequest): CloseRequest | undefined {
  const adds = (second.isFailing && !first.isFailing) || (first.isInner && !second.isInner);
  const isInner = first.isInner && second.isInner;
  return adds ? { ...second, isInner, isFailing: first.isFailing ?? second.isFailing } : undefined;
}
