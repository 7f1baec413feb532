import { adapterFor } from '../adapters/choose.js';
import type { Emitter, EventMap } from '../types/emitter.js';

/**
 * Adds event types to an emitter that has none. `Events` maps each event name to a tuple of
 * arguments, or to a listener. It is not checked against the emitter.
 *
 * @returns The same object, typed as an `Emitter`.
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
