import { noop } from './functions.js';
import { steadyTime } from './host.js';

/** A timer that fires this many milliseconds late was kept waiting by a busy event loop. */
const LATE = 10;

/** The fake timers of Jest, vitest and sinon show their clock on the function. */
type SetTimeout = typeof setTimeout & { clock?: { now: number } };

const verdicts = /* @__PURE__ */ new WeakMap<SetTimeout, boolean>();

/** Whether a test has replaced the timers. It may or may not have replaced `performance.now`. */
export function areTimersFake(): boolean {
  let areFake = verdicts.get(setTimeout);
  if (areFake === undefined) {
    const probe = setTimeout(noop);
    clearTimeout(probe);
    const isNodeMock = typeof probe === 'object' && !('_idleTimeout' in probe);
    areFake = 'clock' in setTimeout || isNodeMock;
    verdicts.set(setTimeout, areFake);
  }
  return areFake;
}

/** The time in milliseconds, on the clock that timers go by. */
export function now(): number {
  if (!areTimersFake()) return steadyTime();
  return (setTimeout as SetTimeout).clock?.now ?? Date.now();
}

/** A countdown that can stand still. */
export class Timer {
  readonly #onExpiry: () => void;
  #left = Infinity;
  #due = 0;
  #isHeld = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(onExpiry: () => void) {
    this.#onExpiry = onExpiry;
  }

  get isSet(): boolean {
    return this.#left < Infinity;
  }

  /** Counts down from `ms`, in place of any earlier countdown. */
  set(ms: number): void {
    this.stop();
    if (ms === Infinity) return;
    this.#left = ms;
    this.#due = now() + ms;
    if (!this.#isHeld) this.#timer = setTimeout(this.#ring, ms);
  }

  readonly stop = (): void => {
    if (this.#timer !== undefined) clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#left = Infinity;
  };

  /** Stands still, or runs on from where it stood. A countdown that is spent rings all the same. */
  hold(isHeld: boolean): void {
    if (isHeld === this.#isHeld) return;
    this.#isHeld = isHeld;
    if (!this.isSet) return;
    const left = this.#due - now();
    if (this.#timer === undefined) this.set(this.#left);
    else if (isHeld && left > 0) this.set(left);
  }

  readonly #ring = (): void => {
    // Timers run before I/O. After a long block, what arrived meanwhile gets one turn to count.
    if (!areTimersFake() && now() - this.#due > LATE) this.#timer = setTimeout(this.#expire);
    else this.#expire();
  };

  readonly #expire = (): void => {
    this.stop();
    this.#onExpiry();
  };
}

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
