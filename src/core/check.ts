import { isFunction } from './functions.js';

/** Throws unless `value` is valid for the argument called `name`. */
export type Rule = (value: unknown, name: string) => void;
export type Rules = Readonly<Record<string, Rule>>;

/** The longest delay that `setTimeout` takes. A longer one would fire at once. */
export const MAX_DELAY = 2147483647;

export const isObject = (value: unknown): value is Record<PropertyKey, unknown> =>
  typeof value === 'function' || (typeof value === 'object' && value !== null);

/** Formats a value for an error message. An object is only named, because printing it can throw. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (!isObject(value)) return String(value);
  return Array.isArray(value) ? `an array of ${value.length}` : {}.toString.call(value);
}

export function refuse(
  name: string,
  expected: string,
  value: unknown,
  Kind: new (message: string) => Error = TypeError,
): never {
  throw new Kind(`"${name}" must be ${expected}; received ${show(value)}.`);
}

export const rule =
  (expected: string, test: (value: unknown) => unknown): Rule =>
  (value, name) => {
    if (!test(value)) refuse(name, expected, value);
  };

const numeric =
  (expected: string, test: (value: number) => boolean): Rule =>
  (value, name) => {
    if (typeof value !== 'number') refuse(name, expected, value);
    if (!test(value)) refuse(name, expected, value, RangeError);
  };

export const oneOf = (...choices: unknown[]): Rule =>
  rule(choices.map(show).join(' or '), (value) => choices.includes(value));

const integerFrom = (least: number): Rule =>
  numeric(
    `an integer of at least ${least}`,
    (value) => value >= least && Math.floor(value) === value,
  );

/** 0, 1, 2 and so on, or `Infinity`. */
export const aCount: Rule = /* @__PURE__ */ integerFrom(0);
/** 1, 2, 3 and so on, or `Infinity`. */
export const aSize: Rule = /* @__PURE__ */ integerFrom(1);
export const aDelay: Rule = /* @__PURE__ */ numeric(
  '0 to 2147483647 ms, or Infinity',
  (value) => value >= 0 && (value <= MAX_DELAY || value === Infinity),
);
export const aBoolean: Rule = /* @__PURE__ */ oneOf(true, false);
export const aFunction: Rule = /* @__PURE__ */ rule('a function', isFunction);
export const anObject: Rule = /* @__PURE__ */ rule(
  'an object',
  (value) => isObject(value) && !isFunction(value) && !Array.isArray(value),
);
export const isSignal = (value: unknown): boolean =>
  isObject(value) && 'aborted' in value && isFunction(value.addEventListener);
export const aSignal: Rule = /* @__PURE__ */ rule('an AbortSignal', isSignal);

/** Checks each option that is set, and throws for an option that has no rule, with `advice`. */
export function checkOptions(options: unknown, rules: Rules, label = 'options', advice = ''): void {
  anObject(options, label);
  for (const name in options as object) {
    const value = (options as Record<string, unknown>)[name];
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules).join(', ');
      throw new TypeError(`"${name}" is not an option; "${label}" takes ${known}.${advice}`);
    }
    if (value !== undefined) (rules[name] as Rule)(value, name);
  }
}

/** Joins sets of rules. A spread would keep a bundler from dropping the module that contains it. */
export const withRules = (...all: Rules[]): Rules => Object.assign({}, ...all) as Rules;
