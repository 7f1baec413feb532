import type { Adapter, Plan } from '../adapters/adapter.js';
import { adapterFor, type Hints } from '../adapters/choose.js';
import { refuse, aBoolean, aFunction, checkOptions, rule, type Rules } from '../core/check.js';
import { toList } from '../core/names.js';
import { noop } from '../core/functions.js';

/** What `iterate` and `once` both take. Each type parameter is what the option of its name may be. */
export interface ListeningOptions<Item, DoneOn, ThrowOn, Strict, Via, Exhaustive> {
  /**
   * The event or events that end it. One that is also among the names is given first.
   * @default none, but streams and readline end it when they are over
   */
  doneOn?: DoneOn | undefined;
  /**
   * The event or events whose first argument is thrown.
   * @default 'error' on an emitter with `removeListener`, unless it is among the names or `doneOn`
   */
  throwOn?: ThrowOn | undefined;
  /**
   * Only names that the source declares compile, even if its `on` takes any string. Types only.
   * @default false
   */
  strict?: Strict | undefined;
  /**
   * The call compiles only if each event that the source declares is in the names, `doneOn` or
   * `throwOn`. `{ except: ['log'] }` leaves some out on purpose. Types only.
   * @default false
   */
  exhaustive?: Exhaustive | undefined;
  /**
   * The methods to listen with: a pair such as `['bind', 'unbind']`, or one that returns a handle.
   * @default `on`, else `addListener`, else `addEventListener`, else the members that are named
   */
  via?: Via | undefined;
  /**
   * Runs inside the source's dispatch, before the event is queued or dropped: the place for
   * `preventDefault()`, or to put a copy of a reused buffer in `args`. If it throws, the loop fails.
   * @default none
   */
  onEmit?: ((item: Item) => unknown) | undefined;
}

const isVia = (value: unknown): boolean =>
  typeof value === 'string' ||
  (Array.isArray(value) && value.length === 2 && value.every((name) => typeof name === 'string'));

/** `resolveRequest` checks the names as it reads them. */
export const listeningRules: Rules = {
  doneOn: noop,
  throwOn: noop,
  strict: aBoolean,
  exhaustive: (value, name) => {
    if (typeof value !== 'boolean') checkOptions(value, { except: toList }, name);
  },
  via: /* @__PURE__ */ rule('the name of a method, or the names of a pair', isVia),
  onEmit: aFunction,
};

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
