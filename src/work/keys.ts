import { Fifo } from '../core/fifo.js';
import type { Job } from './job.js';

/** Lets one job at a time hold each key. A key that no job holds is forgotten. */
export class Keys<Item> {
  // For each key that is held, the jobs that wait for it, if any has had to.
  readonly #lines = new Map<unknown, Fifo<Job<Item>> | undefined>();

  isFree(key: unknown): boolean {
    return !this.#lines.has(key);
  }

  /** Gives whether `job` now holds its key. If not, it is in line for it. */
  claim(job: Job<Item>): boolean {
    if (this.isFree(job.key)) {
      this.#lines.set(job.key, undefined);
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
    this.#lines.delete(key);
    return undefined;
  }

  clear(): void {
    this.#lines.clear();
  }
}
