import { isObject, refuse } from '../core/check.js';
import type { Amended } from '../types/amended.js';
import type { EventMap } from '../types/emitter.js';

type Amend<Events> = <Source extends object>(source: Source) => Amended<Source, Events>;

/**
 * Replaces the types of some of a source's events, and keeps its other events and its methods.
 * `Events` is a map of listeners or of tuples, and is not checked against the source. The source
 * goes in a second call, so that its type is inferred. That call returns the same object.
 *
 * @example
 * ```ts
 * import { fork } from 'node:child_process';
 * import { amend, once } from 'emitloop';
 *
 * const child = amend<{ message: [reply: { sum: number }] }>()(fork('add.js'));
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
