import { areTimersFake, Timer, now } from '../core/timer.js';
import { Fifo } from '../core/fifo.js';
import type { Wake } from '../core/reader.js';
import type { RateLimit } from './options.js';

/** A sliding window over the starts. It has a timer only while a start is being refused. */
export class Rate {
  readonly #limit: number;
  readonly #interval: number;
  // The times of the starts that are still in the window, oldest first.
  readonly #starts = new Fifo<number>();
  readonly #timer: Timer;
  #due = 0;
  // Fake timers may ring while the time that we can read stands still.
  #skew = 0;

  constructor({ limit, interval }: RateLimit, wake: Wake) {
    this.#limit = limit;
    this.#interval = interval;
    this.#timer = new Timer(() => {
      if (areTimersFake()) this.#skew += Math.max(this.#due - this.#now(), 0);
      wake();
    });
  }

  /** Whether a start may be made now. If not, `wake` is called when it may. */
  admits(): boolean {
    const time = this.#now();
    while (this.#nextExpiry() <= time) this.#starts.shift();
    if (this.#starts.size < this.#limit) {
      this.#timer.stop();
      return true;
    }
    if (!this.#timer.isSet) {
      this.#due = this.#nextExpiry();
      this.#timer.set(Math.ceil(this.#due - time));
    }
    return false;
  }

  record(): void {
    this.#starts.push(this.#now());
  }

  stop(): void {
    this.#timer.stop();
  }

  #nextExpiry(): number {
    return (this.#starts.peek() ?? Infinity) + this.#interval;
  }

  #now(): number {
    return now() + this.#skew;
  }
}
