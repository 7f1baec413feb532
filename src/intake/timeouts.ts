import type { Valve } from './backpressure.js';
import { createClock } from '../core/clock.js';
import { TimeoutError } from '../core/errors.js';
import type { IntakeOptions } from './options.js';
import type { Queue } from './queue.js';

/** Fails `queue` when its source stays silent for too long. */
export function applyTimeouts(
  queue: Queue<unknown>,
  { holders, clocks }: Valve,
  options: IntakeOptions,
): void {
  let option: 'firstEventTimeout' | 'idleTimeout' = 'firstEventTimeout';
  const clock = createClock(() => {
    queue.end('timeout', { error: new TimeoutError(options[option] as number, option) });
  });
  clock.set(options[option]);
  clock.hold(holders.size > 0);
  clocks.add(clock);
  queue.onArrival = () => {
    clock.set(options[(option = 'idleTimeout')]);
  };
  queue.defer(() => {
    clocks.delete(clock);
    clock.set();
  });
}
