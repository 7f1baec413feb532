import type { Traits } from '../core/driver.js';
import { isItem, WAIT, type Polled, type Reader, type Wake } from '../core/reader.js';
import { nextTurn } from '../core/host.js';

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

  /** Polls `source`, unless it is time to yield. */
  poll<Item>(source: Reader<Item>, wake: Wake): Polled<Item> {
    const item = this.isYielding ? WAIT : source.poll(wake);
    if (isItem(item)) this.#count(wake);
    return item;
  }

  #count(wake: Wake): void {
    if (--this.#left > 0) return;
    this.#left = STRETCH;
    this.isYielding = true;
    void nextTurn().then(() => {
      this.isYielding = false;
      wake();
    });
  }
}
