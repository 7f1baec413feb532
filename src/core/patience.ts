import { Timer } from './timer.js';

/** Milliseconds that leaving waits for someone else's code that may never finish. */
export const GRACE_PERIOD_MS = 250;

/** Settles as `work` does, or resolves after `ms`. */
export function withGracePeriod(work: Promise<unknown>, ms = GRACE_PERIOD_MS): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = new Timer(resolve as () => void);
    timer.set(ms);
    work.finally(timer.stop).then(resolve, reject);
  });
}
