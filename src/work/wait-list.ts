import { rejectWaiter } from '../core/stack.js';
import { limitWait, type WaitOptions } from '../core/wait.js';

export interface Waiter<Result, Offer> {
  /** What it brings, such as the value of a waiting write. */
  readonly offer?: Offer;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

interface Link<Result, Offer> {
  waiter?: Waiter<Result, Offer>;
  previous: Link<Result, Offer>;
  next: Link<Result, Offer>;
}

/** Tasks that wait their turn. It is a ring of links, so that any of them can leave at no cost. */
export class WaitList<Result, Offer = never> {
  readonly #ring = {} as Link<Result, Offer>;

  constructor() {
    this.#ring.next = this.#ring.previous = this.#ring;
  }

  /** Puts `waiter` last in line. The function returned takes it out, if it has not had its turn. */
  add(waiter: Waiter<Result, Offer>): () => void {
    const link = { waiter, previous: this.#ring.previous, next: this.#ring };
    link.previous.next = link.next.previous = link;
    return () => {
      this.#remove(link);
    };
  }

  /** Waits in line, until the turn comes or the wait is withdrawn. */
  wait(options?: WaitOptions, offer?: Offer): Promise<Result> {
    return new Promise((resolve, reject) => {
      const unwatch =
        options &&
        limitWait(options, (error) => {
          leave();
          waiter.reject(error);
        });
      const waiter: Waiter<Result, Offer> = {
        offer,
        resolve(result) {
          unwatch?.();
          resolve(result);
        },
        reject(error) {
          unwatch?.();
          rejectWaiter({ resolve, reject }, error);
        },
      };
      const leave = this.add(waiter);
    });
  }

  /** The first in line, who stays there. */
  peek(): Waiter<Result, Offer> | undefined {
    return this.#ring.next.waiter;
  }

  /** Takes the first in line, whom the caller must then resolve or reject. */
  shift(): Waiter<Result, Offer> | undefined {
    const { next } = this.#ring;
    this.#remove(next);
    return next.waiter;
  }

  /** Settles everyone in line. */
  flush(settle: (waiter: Waiter<Result, Offer>) => void): void {
    for (let waiter = this.shift(); waiter; waiter = this.shift()) settle(waiter);
  }

  #remove(link: Link<Result, Offer>): void {
    link.previous.next = link.next;
    link.next.previous = link.previous;
    link.next = link.previous = link;
  }
}
