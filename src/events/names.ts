import { aBoolean, aFunction, checkOptions, refuse, rule, type Rules } from '../core/check.js';
import { noop } from '../core/functions.js';

export type Names = PropertyKey | readonly PropertyKey[];

export interface EndingOptions<Ending = Names, Strict = boolean> {
  /**
   * The event or events that end it. One that is also among the names is given first.
   * @default none, but Node's streams and readline end it when they are over
   */
  doneOn?: Ending | undefined;
  /**
   * The event or events whose first argument is thrown.
   * @default 'error' on an emitter with `removeListener`, unless it is among the names or `doneOn`
   */
  throwOn?: Ending | undefined;
  /**
   * Only names that the source declares compile, even if its `on` takes any string. Types only.
   * @default false
   */
  strict?: Strict | undefined;
}

const isName = (value: unknown): value is PropertyKey =>
  typeof value === 'string' || typeof value === 'symbol' || typeof value === 'number';

/** Checks one name or several, and gives them as a list of our own, each name once. */
export function toList(value: unknown, label: string): PropertyKey[] {
  if (isName(value)) return [value];
  const names = Array.isArray(value) ? [...new Set<unknown>(value)] : [value];
  for (const name of names) {
    if (!isName(name)) refuse(label, 'an event name or an array of them', name);
  }
  return names as PropertyKey[];
}

const isVia = (value: unknown): boolean =>
  typeof value === 'string' ||
  (Array.isArray(value) && value.length === 2 && value.every((name) => typeof name === 'string'));

/** What `iterate` and `once` both take. `resolveRequest` checks the names as it reads them. */
export const listeningRules: Rules = {
  doneOn: noop,
  throwOn: noop,
  strict: aBoolean,
  exhaustive: (value, name) => {
    if (typeof value !== 'boolean') checkOptions(value, { except: toList }, name);
  },
  via: rule('the name of a method, or the names of a pair', isVia),
  onEmit: aFunction,
};
