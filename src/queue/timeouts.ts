import { Clock } from '../core/clock.js';
import { TimeoutError } from '../core/errors.js';
import { callSite, forWaiter, placeAt } from '../core/stack.js';
import type { Timeouts } from './options.js';
import type { Queue } from './queue.js';
import type { Valve } from './valve.js';

/** Fails `queue` when its source stays silent for too long. */
export function applyTimeouts(queue: Queue<unknown>, valve: Valve, timeouts: Timeouts): void {
  const site = callSite();
  let option: keyof Timeouts = 'firstEventTimeout';
  const clock = new Clock(() => {
    const error = new TimeoutError(timeouts[option], option, queue.packing.names);
    queue.end('timeout', { error: forWaiter(placeAt(error, site)) });
  });
  queue.owner.onClose(valve.govern(clock));
  queue.owner.onClose(clock.stop);
  clock.set(timeouts[option]);
  queue.onArrival = () => {
    option = 'idleTimeout';
    clock.set(timeouts[option]);
  };
}
