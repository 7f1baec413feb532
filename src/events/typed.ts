import { adapterFor } from '../adapters/choose.js';
import type { Emitter, EventMap } from '../types/emitter.js';

/**
 * Adds event types to an emitter that has none. It returns the same object. `Events` is a map of
 * listeners or of tuples, and is not checked against the emitter.
 *
 * @example
 * ```ts
 * import { EventEmitter } from 'node:events';
 * import { iterate, typed } from 'emitloop';
 *
 * const clock = typed<{ tick: [at: number] }>(new EventEmitter());
 * const times = iterate(clock, 'tick').map(({ args }) => args[0].toFixed());
 * ```
 */
export function typed<Events extends EventMap<Events>>(
  emitter: { on: unknown } | { addListener: unknown } | { addEventListener: unknown },
): Emitter<Events> {
  adapterFor(emitter, [], {});
  return emitter as Emitter<Events>;
}
