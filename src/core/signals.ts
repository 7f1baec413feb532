// The signals that abort a flow. `activity.ts` says when they are listened to.

import { watchAbort, type Signal } from './abort.js';
import type { RefCount } from './ref-count.js';
import { soon } from './task.js';

/** Aborted from the first time that `findAborted` finds one that is. It listens to nothing by itself. */
export class JointSignal implements Signal {
  /** What is to be listened to in its place. */
  readonly parts: readonly AbortSignal[];
  readonly #findAborted: () => Signal | undefined;
  #cause: Signal | undefined;

  constructor(parts: readonly AbortSignal[], findAborted: () => Signal | undefined) {
    this.parts = parts;
    this.#findAborted = findAborted;
  }

  get aborted(): boolean {
    return (this.#cause ??= this.#findAborted()) !== undefined;
  }

  get reason(): unknown {
    return this.#cause?.reason as unknown;
  }
}

export type FlowSignal = AbortSignal | JointSignal;

const partsOf = (signal: FlowSignal): readonly AbortSignal[] =>
  signal instanceof JointSignal ? signal.parts : [signal];

export function eitherSignal(
  first: FlowSignal | undefined,
  second: FlowSignal | undefined,
): FlowSignal | undefined {
  if (!first || !second || first === second) return first ?? second;
  const both = [first, second];
  return new JointSignal(both.flatMap(partsOf), () => both.find(({ aborted }) => aborted));
}

/** Calls `onAbort`, maybe twice, if `signal` aborts while the flow is active, or before it is again. */
export function watchWhileActive(refs: RefCount, signal: FlowSignal, onAbort: () => void): void {
  let unwatchers: (() => void)[] = [];
  refs.watch((isActive) => {
    for (const unwatch of unwatchers) unwatch();
    unwatchers = isActive ? partsOf(signal).map((part) => watchAbort(part, onAbort)) : [];
    // Not at once, since the flow is in the middle of a step.
    if (signal.aborted) soon(onAbort);
  });
}
