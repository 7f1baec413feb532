import { isPausable, type Brake } from '../intake/backpressure.js';
import { refuse } from '../core/check.js';
import { isFunction } from '../core/functions.js';
import type { Pausable } from '../intake/options.js';
import type { NodeStream } from './node-stream.js';

/** A stream that nobody has started counts as paused: resuming it would pour its data away. */
const isPaused = (source: NodeStream): unknown =>
  source._readableState
    ? !source.readableFlowing
    : isFunction(source.isPaused)
      ? source.isPaused()
      : (source.isPaused ?? source.paused);

/** How to hold `source` back: by its own methods, or by a given pair. */
export function brakeOf(
  source: NodeStream,
  backpressure: true | Pausable,
  lastEvent: () => PropertyKey | undefined,
): Brake {
  const controls = backpressure === true ? source : backpressure;
  if (!isPausable(controls)) {
    refuse('backpressure', '{ pause, resume }, or true if the source has both', backpressure);
  }
  return {
    controls,
    isPaused: () => (backpressure === true ? isPaused(source) : undefined),
    hasEnded: () =>
      source.closed === true ||
      source.destroyed === true ||
      source.readableEnded ||
      lastEvent() === 'end' ||
      lastEvent() === 'close',
  };
}
