import { refuse } from './check.js';

export const isName = (value: unknown): value is PropertyKey =>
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
