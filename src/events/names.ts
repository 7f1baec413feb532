import { aBoolean, refuse, type Rules } from '../core/check.js';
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

/** Checks one name or several, and gives them as a list of our own. */
export function toList(value: unknown, label: string): PropertyKey[] {
  const names: unknown[] = Array.isArray(value) ? value.slice() : [value];
  for (const name of names) {
    if (typeof name !== 'string' && typeof name !== 'symbol' && typeof name !== 'number') {
      refuse(label, 'an event name or an array of them', name);
    }
  }
  return names as PropertyKey[];
}

// `listen` checks the names as it reads them.
export const endingRules: Rules = { doneOn: noop, throwOn: noop, strict: aBoolean };
