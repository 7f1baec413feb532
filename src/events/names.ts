import { aBoolean, refuse, type Rule, type Rules } from '../core/check.js';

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

export const toList = (names: Names | undefined): readonly PropertyKey[] =>
  names === undefined ? [] : typeof names === 'object' ? [...names] : [names];

export const eventNames: Rule = (value, label) => {
  for (const name of Array.isArray(value) ? (value as unknown[]) : [value]) {
    if (typeof name !== 'string' && typeof name !== 'symbol' && typeof name !== 'number') {
      refuse(label, 'an event name (a string, symbol or number) or an array of them', name);
    }
  }
};

export const endingRules: Rules = { doneOn: eventNames, throwOn: eventNames, strict: aBoolean };
