import type { Adapter, Plan } from '../adapters/adapter.js';
import type { AdapterOptions } from '../adapters/choose.js';
import {
  aBoolean,
  aFunction,
  checkOptions,
  refuse,
  rule,
  show,
  withRules,
  type Rules,
} from '../core/check.js';
import { listEvents } from '../core/errors.js';
import { noop } from '../core/functions.js';
import { toList } from '../core/names.js';

/**
 * The options that `iterate` and `once` share. Each type parameter types the option of its name.
 */
export interface ListeningOptions<Item, DoneOn, ThrowOn, Strict, Via, Exhaustive> {
  /**
   * The event or events that end the loop. If such an event is also among the names, it is yielded
   * first. For `once`, an event that is only in `doneOn` rejects the promise with a `ClosedError`.
   * @default none, but the end of a stream or of a readline interface always counts
   */
  doneOn?: DoneOn | undefined;
  /**
   * The event or events that mean a failure. The first argument of the event is thrown, after the
   * buffered items. Your value replaces the default, so include `'error'` if you still want it
   * thrown. With `[]`, no event is thrown.
   * @default `'error'` on a Node-style emitter, which is one that has `removeListener`. On a
   * streamed response from an LLM SDK, it is `'error'` and `'abort'`. The default does not include
   * an event that you list among the names or in `doneOn`
   */
  throwOn?: ThrowOn | undefined;
  /**
   * Set this to `true` to accept only the event names that the source declares, even if its `on`
   * takes any string. It affects only the types.
   * @default false
   */
  strict?: Strict | undefined;
  /**
   * With `true`, the call compiles only if every event that the source declares is in the names,
   * `doneOn` or `throwOn`. `{ except: ['log'] }` leaves some events out. It affects only the types.
   * Write it in the call itself, because `IterateOptions` and `OnceOptions` allow only `false`.
   * @default false
   */
  exhaustive?: Exhaustive | undefined;
  /**
   * The methods to listen with. Pass a pair such as `['bind', 'unbind']`, or the name of one method
   * that returns a handle for unsubscribing. Write it in the call itself, because `IterateOptions`
   * and `OnceOptions` do not allow it.
   * @default the first of `on`, `addListener` and `addEventListener` that the source has. Without
   * those, each name is a member of the source, such as `onData`
   */
  via?: Via | undefined;
  /**
   * A function that runs synchronously during `emit()`, before the event is buffered or dropped.
   * Use it to call `preventDefault()`, or to replace a reused buffer in `args` with a copy. If it
   * throws, the loop fails.
   * @default none
   */
  onEmit?: ((item: Item) => unknown) | undefined;
}

const isVia = (value: unknown): boolean =>
  typeof value === 'string' ||
  (Array.isArray(value) && value.length === 2 && value.every((name) => typeof name === 'string'));

/** `doneOn` and `throwOn` have no rule here, because `resolvePlan` checks them. */
export const namingRules: Rules = {
  doneOn: noop,
  throwOn: noop,
  strict: aBoolean,
  exhaustive: (value, name) => {
    if (typeof value !== 'boolean') checkOptions(value, { except: toList }, name);
  },
};

export const listeningRules: Rules = /* @__PURE__ */ withRules(namingRules, {
  via: /* @__PURE__ */ rule('the name of a method, or the names of a pair', isVia),
  onEmit: aFunction,
});

/** The options that say which events to listen to, and how. */
export interface PlanOptions extends AdapterOptions {
  readonly doneOn?: unknown;
  readonly throwOn?: unknown;
}

const NONE: readonly never[] = [];

/**
 * Checks the source and the names, without subscribing. `adapterFor` is a parameter so that this
 * module does not import every family of source.
 */
export function resolvePlan(
  source: unknown,
  wanted: unknown,
  options: PlanOptions,
  adapterFor: (source: unknown, names: readonly PropertyKey[], options: AdapterOptions) => Adapter,
): Plan {
  const names = toList(wanted, 'names');
  // This avoids `??`, so that `null` is refused like any other value that is not a name.
  const doneOn = options.doneOn === undefined ? NONE : toList(options.doneOn, 'doneOn');
  const thrown = options.throwOn === undefined ? undefined : toList(options.throwOn, 'throwOn');
  if (names.length + doneOn.length === 0 && !thrown) {
    refuse('names', 'at least one event name', wanted, RangeError);
  }

  // The usual call has only `names`, and then no list is copied.
  const named = doneOn === NONE && !thrown ? names : [...names, ...doneOn, ...(thrown ?? NONE)];
  const adapter = adapterFor(source, named, options);
  const defaults = adapter.defaultThrowOn;
  const isUnnamed = (name: PropertyKey): boolean => !named.includes(name);
  const throwOn = thrown ?? (defaults.every(isUnnamed) ? defaults : defaults.filter(isUnnamed));
  return { adapter, names, doneOn, throwOn, throwsByDefault: !thrown };
}

/**
 * Calls `listen` once for each event of `plan`. A source may replay past events from inside `on`,
 * so they come in the order in which they should count: data, then failures, then the end.
 * `isDefault` marks a `throwOn` event that the user did not name.
 */
export function forEachEvent(
  { names, doneOn, throwOn, throwsByDefault }: Plan,
  listen: (name: PropertyKey, isEnding: boolean, isDefault?: boolean) => void,
): void {
  for (const name of names) {
    if (!doneOn.includes(name) && !throwOn.includes(name)) listen(name, false);
  }
  for (const name of throwOn) listen(name, true, throwsByDefault);
  for (const name of doneOn) if (!throwOn.includes(name)) listen(name, true);
}

/** The message for a `throwOn` event that has no argument. */
export const emittedMessage = (name: PropertyKey): string => `The source emitted ${show(name)}.`;

/** The message for a `once` whose source has ended. */
export const endedMessage = (names: readonly PropertyKey[]): string =>
  `The source ended before ${listEvents(names) || 'the event'} came.`;
