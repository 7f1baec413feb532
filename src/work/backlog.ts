import { Fifo } from '../core/fifo.js';
import type { Job } from './job.js';
import { Keys } from './keys.js';

/** The jobs that have yet to start, and which of them is next. */
export class Backlog<Item> {
  size = 0;
  readonly #arrivals = new Fifo<Job<Item>>();
  // Jobs that hold their key. They are older than any arrival, so they go first.
  readonly #cleared = new Fifo<Job<Item>>();
  readonly #keys: Keys<Item> | undefined;

  constructor({ isKeyed }: { isKeyed: boolean }) {
    if (isKeyed) this.#keys = new Keys();
  }

  /** Whether `job` would be next if it were added. */
  isClearFor(job: Job<Item>): boolean {
    return this.#arrivals.size + this.#cleared.size === 0 && this.#keys?.isFree(job.key) !== false;
  }

  add(job: Job<Item>): void {
    this.size++;
    this.#arrivals.push(job);
  }

  /** The job that can start next. It stays here until `shift`. */
  peek(): Job<Item> | undefined {
    if (!this.#keys) return this.#arrivals.peek();
    while (this.#cleared.size === 0 && this.#arrivals.size > 0) {
      const job = this.#arrivals.shift();
      if (this.#keys.claim(job)) this.#cleared.push(job);
    }
    return this.#cleared.peek();
  }

  shift(): void {
    this.size--;
    (this.#keys ? this.#cleared : this.#arrivals).shift();
  }

  /** Hears that a job which left by `shift` is over, and so frees its key. */
  finish(job: Job<Item>): void {
    const next = this.#keys?.handOn(job);
    if (next) this.#cleared.push(next);
  }

  clear(): void {
    this.size = 0;
    this.#arrivals.clear();
    this.#cleared.clear();
    this.#keys?.clear();
  }
}
