// The rule for giving the event loop a turn.
//
//   A source that is pulled might never make its reader wait. In a flow with a timer or a signal, it
//   waits for the next turn once the event loop has stood still for a slice of time.

import { areTimersFake, now } from './timer.js';
import { nextTurn } from './host.js';
import type { Wake } from './reader.js';

/** Milliseconds of reading between two turns. */
const SLICE = 10;
/** The most that one read counts for, so that a lone pause, as for garbage, makes nobody wait. */
const LONGEST_READ = 4;
/** What a read counts for while the clock stands still, as a worker's does. */
const UNTIMED_READ = 1 / 100;
/** A turn lets a test move its fake clock, so only a source that is as good as endless gives one. */
const FAKE_READ = 1 / 5000;

/** Shared by the pulled sources of one flow, so that many short ones add up. */
export class TimeSlice {
  #spent = 0;
  #lastRead = 0;
  // Pending for as long as the event loop has not turned since the slice began.
  #turn: Promise<void> | undefined;

  /** Counts a read, or gives `true` if it must wait for the `wake`. */
  shouldYield(wake: Wake): boolean {
    if (this.#spent >= SLICE) {
      void this.#awaitTurn().then(wake);
      return true;
    }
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
