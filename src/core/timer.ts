import { noop } from './functions.js';
import { steadyTime } from './host.js';

/** A timer that fires this many milliseconds late was delayed by a busy event loop. */
const LATE = 10;

/** The fake timers of Jest, vitest and sinon expose their clock on the function. */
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

/** The time in milliseconds, on the clock that the timers use. */
export function now(): number {
  if (!areTimersFake()) return steadyTime();
  return (setTimeout as SetTimeout).clock?.now ?? Date.now();
}

/** A countdown that can be paused. */
export class Timer {
  readonly #onExpiry: () => void;
  #left = Infinity;
  #due = 0;
  #isPaused = false;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(onExpiry: () => void) {
    this.#onExpiry = onExpiry;
  }

  get isSet(): boolean {
    return this.#left < Infinity;
  }

  /** Starts counting down from `ms`, and replaces any earlier countdown. */
  set(ms: number): void {
    this.stop();
    if (ms === Infinity) return;
    this.#left = ms;
    this.#due = now() + ms;
    if (!this.#isPaused) this.#timer = setTimeout(this.#fire, ms);
  }

  readonly stop = (): void => {
    if (this.#timer !== undefined) clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#left = Infinity;
  };

  /** Pauses the countdown, or resumes it. A countdown that has already run out still fires. */
  setPaused(isPaused: boolean): void {
    if (isPaused === this.#isPaused) return;
    this.#isPaused = isPaused;
    if (!this.isSet) return;
    const left = this.#due - now();
    if (this.#timer === undefined) this.set(this.#left);
    else if (isPaused && left > 0) this.set(left);
  }

  readonly #fire = (): void => {
    // Timers run before I/O. After a long block, the I/O that arrived meanwhile gets one turn
    // first.
    if (!areTimersFake() && now() - this.#due > LATE) this.#timer = setTimeout(this.#expire);
    else this.#expire();
  };

  readonly #expire = (): void => {
    this.stop();
    this.#onExpiry();
  };
}

/** Milliseconds for which an early exit waits for a user's code that may never finish. */
export const GRACE_PERIOD_MS = 250;

/** Settles as `work` does, or resolves after `ms`. */
export function withGracePeriod(work: Promise<unknown>, ms = GRACE_PERIOD_MS): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = new Timer(resolve as () => void);
    timer.set(ms);
    work.finally(timer.stop).then(resolve, reject);
  });
}
