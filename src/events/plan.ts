import type { Adapter, Plan } from '../adapters/adapter.js';
import { adapterFor, type Hints } from '../adapters/choose.js';
import { refuse } from '../core/check.js';
import { toList } from '../core/names.js';

/** The options that say what to listen to, and how. */
export interface PlanOptions extends Hints {
  readonly doneOn?: unknown;
  readonly throwOn?: unknown;
}

export interface Planned {
  readonly adapter: Adapter;
  readonly plan: Plan;
  /** Whether `plan.throwOn` is the adapter's default, which the source is free to refuse. */
  readonly throwsUnasked: boolean;
}

const NONE: readonly never[] = [];

/** Checks the source and the names. Nothing is subscribed yet. */
export function resolvePlan(source: unknown, wanted: unknown, options: PlanOptions): Planned {
  const names = toList(wanted, 'names');
  // Not `??`, so that `null` is refused like any other value that is no name.
  const doneOn = options.doneOn === undefined ? NONE : toList(options.doneOn, 'doneOn');
  const thrown = options.throwOn === undefined ? undefined : toList(options.throwOn, 'throwOn');
  if (names.length + doneOn.length === 0 && !thrown) {
    refuse('names', 'at least one event name', wanted, RangeError);
  }

  // The usual call copies no list here.
  const named = doneOn === NONE && !thrown ? names : [...names, ...doneOn, ...(thrown ?? NONE)];
  const adapter = adapterFor(source, named, options);
  const { failures } = adapter;
  const isFree = (name: PropertyKey): boolean => !named.includes(name);
  const throwOn = thrown ?? (failures.every(isFree) ? failures : failures.filter(isFree));
  return { adapter, plan: { names, doneOn, throwOn }, throwsUnasked: !thrown };
}
