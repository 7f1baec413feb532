import { Timer } from '../core/timer.js';
import { TimeoutError } from '../core/errors.js';
import { callSite, needsCallerStack, withStackOf } from '../core/stack.js';
import type { Timeouts } from './options.js';
import type { Queue } from './queue.js';
import type { Valve } from './valve.js';

/** Fails `queue` when its source stays silent for too long. */
export function applyTimeouts(queue: Queue<unknown>, valve: Valve, timeouts: Timeouts): void {
  const site = callSite();
  let option: keyof Timeouts = 'firstEventTimeout';
  const timer = new Timer(() => {
    const error = new TimeoutError(timeouts[option], option, queue.packing.names);
    queue.end('timeout', { error: needsCallerStack(withStackOf(error, site)) });
  });
  queue.scope.onClose(valve.govern(timer));
  queue.scope.onClose(timer.stop);
  timer.set(timeouts[option]);
  queue.onArrival = () => {
    option = 'idleTimeout';
    timer.set(timeouts[option]);
  };
}
