import type { Traits } from '../core/driver.js';
import type { Wake } from '../core/reader.js';
import { nextTurn } from '../core/schedule.js';

/** Items between two turns of the event loop. */
const STRETCH = 1024;

/** Lets timers and I/O run while a source is read that might never make its reader wait. */
export class Pacer {
  /** Nothing is to be read until the wake. */
  isYielding = false;
  // A live source has only what it was given.
  #left: number;

  constructor({ isLive }: Traits) {
    this.#left = isLive ? Infinity : STRETCH;
  }

  /** Counts an item. */
  count(wake: Wake): void {
    if (--this.#left > 0) return;
    this.#left = STRETCH;
    this.isYielding = true;
    void nextTurn().then(() => {
      this.isYielding = false;
      wake();
    });
  }
}
