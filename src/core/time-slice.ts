// A source that is read on demand, such as an array, might never make its reader wait. Timers and
// signals would then never fire. So in a flow that has either, such a source yields to the event
// loop after each slice of time.

import { areTimersFake, now } from './timer.js';
import { nextTurn } from './host.js';
import type { Wake } from './reader.js';

/** Milliseconds of reading between two turns of the event loop. */
const SLICE = 10;
/** The most that one read counts for, so that one long pause, such as a GC, causes no yield. */
const LONGEST_READ = 4;
/** What a read counts for where the clock stands still, as it does in an edge worker. */
const UNTIMED_READ = 1 / 100;
/**
 * What a read counts for under fake timers. A yield would let a test move its clock, so only a
 * source that is practically endless yields.
 */
const FAKE_READ = 1 / 5000;

/** All the sources of one chain share a slice, so that many short sources add up. */
export class TimeSlice {
  #spent = 0;
  #lastRead = 0;
  // This promise is pending until the event loop has turned since the slice began.
  #turn: Promise<void> | undefined;

  /** If the slice is used up, this resolves when reading goes on. */
  get nextSlice(): Promise<void> | undefined {
    return this.#spent >= SLICE ? this.#awaitTurn() : undefined;
  }

  /** Counts a read. Returns `true` if the slice is used up, and then calls `wake` after a turn. */
  shouldYield(wake: Wake): boolean {
    if (this.nextSlice?.then(wake)) return true;
    if (areTimersFake()) {
      this.#spent += FAKE_READ;
      return false;
    }
    const time = now();
    const elapsed = this.#turn ? time - this.#lastRead : 0;
    this.#spent += elapsed > 0 ? Math.min(elapsed, LONGEST_READ) : UNTIMED_READ;
    this.#lastRead = time;
    void this.#awaitTurn();
    return false;
  }

  #awaitTurn(): Promise<void> {
    return (this.#turn ??= nextTurn().then(() => {
      this.#turn = undefined;
      this.#spent = 0;
    }));
  }
}
