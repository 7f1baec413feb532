import { isObject, refuse } from '../core/check.js';
import type { Amended } from '../types/amended.js';
import type { EventMap } from '../types/emitter.js';

type Amend<Events> = <Source extends object>(source: Source) => Amended<Source, Events>;

/**
 * Replaces the types of some events of a source, and keeps its other events and its methods.
 * `Events` maps each event name to a tuple of arguments, or to a listener. It is not checked
 * against the source. Pass the source in a second call, so that the compiler infers its type.
 *
 * @returns A function that takes the source, and returns the same object with the new types.
 *
 * @example
 * ```ts
 * import type { ChildProcess } from 'node:child_process';
 * import { amend, once } from 'emitloop';
 *
 * declare const forked: ChildProcess;
 *
 * const child = amend<{ message: [reply: { sum: number }] }>()(forked);
 * const { args: [reply] } = await once(child, 'message', { doneOn: 'exit' });
 * ```
 */
export function amend<Events extends EventMap<Events>>(): Amend<Events>;
export function amend(...given: unknown[]): unknown {
  if (given.length > 0) {
    throw new TypeError('Pass the source in a second call: amend<Events>()(source).');
  }
  return (source: unknown) => (isObject(source) ? source : refuse('source', 'an object', source));
}
