import { Fifo } from '../core/fifo.js';
import type { Job } from './job.js';

/**
 * From this many keys on, finished ones are forgotten together. In V8, a key that is set and deleted
 * over and over makes each look at it cost as much as the whole `Map`.
 */
const CROWD = 1024;

/** Lets one job at a time hold each key. A key that no job holds is forgotten. */
class Keys<Item> {
  // For each key that is held, the jobs that wait for it, or `null` if none has had to.
  readonly #lines = new Map<unknown, Fifo<Job<Item>> | null | undefined>();
  // The entries that are `undefined`. They are never more than those that are held.
  #finished = 0;

  isFree(key: unknown): boolean {
    return this.#lines.get(key) === undefined;
  }

  /** Gives whether `job` now holds its key. If not, it is in line for it. */
  claim(job: Job<Item>): boolean {
    if (this.isFree(job.key)) {
      if (this.#finished > 0 && this.#lines.has(job.key)) this.#finished--;
      this.#lines.set(job.key, null);
      return true;
    }
    const line = this.#lines.get(job.key) ?? new Fifo();
    this.#lines.set(job.key, line);
    line.push(job);
    return false;
  }

  /** Gives the job that holds the key next. */
  handOn({ key }: Job<Item>): Job<Item> | undefined {
    const line = this.#lines.get(key);
    if (line?.size) return line.shift();
    this.#forget(key);
    return undefined;
  }

  clear(): void {
    this.#lines.clear();
    this.#finished = 0;
  }

  #forget(key: unknown): void {
    const lines = this.#lines;
    if (this.#finished === 0 && lines.size < CROWD) {
      lines.delete(key);
      return;
    }
    lines.set(key, undefined);
    if (++this.#finished * 2 <= lines.size) return;
    for (const [each, line] of lines) if (line === undefined) lines.delete(each);
    this.#finished = 0;
  }
}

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
