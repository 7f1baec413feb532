// The signals that abort a flow. `ref-count.ts` explains when a flow listens to them.

import { watchAbort, type Signal } from './abort.js';
import type { RefCount } from './ref-count.js';
import { soon } from './task.js';

/**
 * Several signals as one. It adds no listener, and calls `findAborted` each time that it is asked,
 * until that finds a signal.
 */
export class JointSignal implements Signal {
  /** The real signals, to which a watcher adds its listener. */
  readonly parts: readonly AbortSignal[];
  /** Every real signal whose abort can abort this one. */
  readonly causes: readonly AbortSignal[];
  readonly #findAborted: () => Signal | undefined;
  #cause: Signal | undefined;

  constructor(
    parts: readonly AbortSignal[],
    causes: readonly AbortSignal[],
    findAborted: () => Signal | undefined,
  ) {
    this.parts = parts;
    this.causes = causes;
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

/** With `instanceof`, every bundle that has a flow would contain the class. */
const partsOf = (signal: FlowSignal): readonly AbortSignal[] =>
  'parts' in signal ? signal.parts : [signal];

export const causesOf = (signal: FlowSignal): readonly AbortSignal[] =>
  signal instanceof JointSignal ? signal.causes : [signal];

export function eitherSignal(
  first: FlowSignal | undefined,
  second: FlowSignal | undefined,
): FlowSignal | undefined {
  if (!first || !second || first === second) return first ?? second;
  const both = [first, second];
  return new JointSignal(both.flatMap(partsOf), both.flatMap(causesOf), () =>
    both.find(({ aborted }) => aborted),
  );
}

/**
 * Listens to `signal` while the flow is active, and checks it whenever the flow becomes active or
 * inactive. `onAbort` may be called twice.
 */
export function watchWhileActive(refs: RefCount, signal: FlowSignal, onAbort: () => void): void {
  let unwatchers: (() => void)[] = [];
  refs.watch((isActive) => {
    for (const unwatch of unwatchers) unwatch();
    unwatchers = isActive ? partsOf(signal).map((part) => watchAbort(part, onAbort)) : [];
    // The call is deferred, because the flow is in the middle of a step.
    if (signal.aborted) soon(onAbort);
  });
}
