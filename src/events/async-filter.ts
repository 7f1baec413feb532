import type { Plan } from '../adapters/adapter.js';
import { OverflowError } from '../core/errors.js';
import { Fifo } from '../core/fifo.js';
import { isThenable } from '../core/functions.js';
import type { Failure } from '../core/reader.js';
import { bindContext } from '../core/task.js';
import { needsCallerStack } from '../core/stack.js';
import type { Event } from './event.js';

export type Filter = (item: Event) => unknown;

/** The wait that a sieve works for. */
export interface Sifted {
  readonly plan: Plan;
  resolve(item: Event): void;
  reject(failure?: Failure): void;
  /** Stops listening, which ends the sieve. */
  finish(failure: Failure): void;
}

const MAX_WAITING = 1_000_000;

/** Tries events on the `filter` of `once`, one at a time, in the context of the call. */
export class AsyncFilter {
  readonly #filter: Filter;
  readonly #wait: Sifted;
  readonly #waiting = new Fifo<Event>();
  // Also until `start`.
  #isTrying = true;
  #ending: { readonly failure: Failure | undefined } | undefined;

  constructor(filter: Filter, wait: Sifted) {
    this.#filter = bindContext(filter);
    this.#wait = wait;
  }

  start(): void {
    this.#isTrying = false;
    this.#tryAll();
  }

  add(item: Event): void {
    if (this.#waiting.size < MAX_WAITING) this.#waiting.push(item);
    else
      this.#wait.finish({
        error: needsCallerStack(new OverflowError(MAX_WAITING, this.#wait.plan.names)),
      });
    this.#tryAll();
  }

  /** The ending comes after the events that wait. */
  end(failure: Failure | undefined): void {
    this.#ending = { failure };
    this.#tryAll();
  }

  drop(): void {
    this.#waiting.clear();
  }

  #tryAll(): void {
    while (!this.#isTrying && this.#waiting.size > 0) this.#try(this.#waiting.shift());
    if (!this.#isTrying && this.#ending) this.#wait.reject(this.#ending.failure);
  }

  #try(item: Event): void {
    const decide = (passes: unknown): void => {
      this.#isTrying = false;
      if (passes) this.#wait.resolve(item);
    };
    const fail = (error: unknown): void => {
      this.#wait.reject({ error });
    };
    this.#isTrying = true;
    try {
      const answer = this.#filter(item);
      if (!isThenable(answer)) decide(answer);
      else
        Promise.resolve(answer).then((passes) => {
          decide(passes);
          this.#tryAll();
        }, fail);
    } catch (error) {
      fail(error);
    }
  }
}
