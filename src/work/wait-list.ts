import { rejectWaiter } from '../core/stack.js';
import { limitWait, type WaitOptions } from '../core/wait.js';

export interface Waiter<Result, Data> {
  /** The data that belongs to the wait, such as the value of a waiting `write`. */
  readonly data?: Data;
  resolve(result: Result): void;
  reject(error: unknown): void;
}

interface Link<Result, Data> {
  waiter?: Waiter<Result, Data>;
  previous: Link<Result, Data>;
  next: Link<Result, Data>;
}

/** A queue of waiters. It is a circular linked list, so that removing any waiter is cheap. */
export class WaitList<Result, Data = never> {
  readonly #ring = {} as Link<Result, Data>;

  constructor() {
    this.#ring.next = this.#ring.previous = this.#ring;
  }

  /** Appends `waiter`. Returns a function that removes the waiter if it is still in the list. */
  add(waiter: Waiter<Result, Data>): () => void {
    const link = { waiter, previous: this.#ring.previous, next: this.#ring };
    link.previous.next = link.next.previous = link;
    return () => {
      this.#remove(link);
    };
  }

  /** Appends a waiter that settles the returned promise. An abort or a timeout cancels the wait. */
  wait(options?: WaitOptions, data?: Data): Promise<Result> {
    return new Promise((resolve, reject) => {
      const unwatch =
        options &&
        limitWait(options, (error) => {
          remove();
          waiter.reject(error);
        });
      const waiter: Waiter<Result, Data> = {
        data,
        resolve(result) {
          unwatch?.();
          resolve(result);
        },
        reject(error) {
          unwatch?.();
          rejectWaiter({ resolve, reject }, error);
        },
      };
      const remove = this.add(waiter);
    });
  }

  /** Returns the first waiter, and leaves it in the list. */
  peek(): Waiter<Result, Data> | undefined {
    return this.#ring.next.waiter;
  }

  /** Removes the first waiter. The caller must resolve or reject it. */
  shift(): Waiter<Result, Data> | undefined {
    const { next } = this.#ring;
    this.#remove(next);
    return next.waiter;
  }

  /** Removes every waiter, and passes each one to `settle`. */
  flush(settle: (waiter: Waiter<Result, Data>) => void): void {
    for (let waiter = this.shift(); waiter; waiter = this.shift()) settle(waiter);
  }

  #remove(link: Link<Result, Data>): void {
    link.previous.next = link.next;
    link.next.previous = link.previous;
    link.next = link.previous = link;
  }
}
