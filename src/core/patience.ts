import { Clock } from './clock.js';

/** Milliseconds that leaving waits for someone else's code that may never finish. */
export const PATIENCE = 250;

/** Settles as `work` does, or resolves after `ms`. */
export function withPatience(work: Promise<unknown>, ms = PATIENCE): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const clock = new Clock(resolve as () => void);
    clock.set(ms);
    work.finally(clock.stop).then(resolve, reject);
  });
}
