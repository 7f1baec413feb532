import { Fifo } from '../core/fifo.js';
import type { Job } from './job.js';

// From this many keys on, freed keys are deleted in batches. In V8, a key that is set and deleted
// again and again makes each lookup of that key cost as much as a walk through the whole `Map`.
const MANY_KEYS = 1024;

/** A lock for each key, which one job at a time can have. A key that no job uses is deleted. */
class KeyLocks<Item> {
  // A locked key maps to the jobs that wait for it, or to `null` if no job has had to wait.
  readonly #locks = new Map<unknown, Fifo<Job<Item>> | null | undefined>();
  // The number of freed keys, which map to `undefined`. They never outnumber the locked keys.
  #freed = 0;

  isFree(key: unknown): boolean {
    return this.#locks.get(key) === undefined;
  }

  /** Returns `true` if `job` has locked its key, and `false` if the job has to wait for the key. */
  lock(job: Job<Item>): boolean {
    if (this.isFree(job.key)) {
      if (this.#freed > 0 && this.#locks.has(job.key)) this.#freed--;
      this.#locks.set(job.key, null);
      return true;
    }
    const waiting = this.#locks.get(job.key) ?? new Fifo();
    this.#locks.set(job.key, waiting);
    waiting.push(job);
    return false;
  }

  /** Passes the lock to the next job that waits for the key, and returns that job. */
  unlock({ key }: Job<Item>): Job<Item> | undefined {
    const waiting = this.#locks.get(key);
    if (waiting?.size) return waiting.shift();
    this.#free(key);
    return undefined;
  }

  clear(): void {
    this.#locks.clear();
    this.#freed = 0;
  }

  #free(key: unknown): void {
    const locks = this.#locks;
    if (this.#freed === 0 && locks.size < MANY_KEYS) {
      locks.delete(key);
      return;
    }
    locks.set(key, undefined);
    if (++this.#freed * 2 <= locks.size) return;
    for (const [each, waiting] of locks) if (waiting === undefined) locks.delete(each);
    this.#freed = 0;
  }
}

/** The queue of jobs that have not started. It decides which job starts next. */
export class Backlog<Item> {
  size = 0;
  readonly #arrivals = new Fifo<Job<Item>>();
  // These jobs have locked their key. They are older than any job in `#arrivals`, so they go first.
  readonly #ready = new Fifo<Job<Item>>();
  readonly #keys: KeyLocks<Item> | undefined;

  constructor({ isKeyed }: { isKeyed: boolean }) {
    if (isKeyed) this.#keys = new KeyLocks();
  }

  /** Returns whether `job` would be the next to start if it were added. */
  wouldBeNext(job: Job<Item>): boolean {
    return this.#arrivals.size + this.#ready.size === 0 && this.#keys?.isFree(job.key) !== false;
  }

  add(job: Job<Item>): void {
    this.size++;
    this.#arrivals.push(job);
  }

  /** Returns the job that can start next. The job stays in the queue until `shift` is called. */
  peek(): Job<Item> | undefined {
    if (!this.#keys) return this.#arrivals.peek();
    while (this.#ready.size === 0 && this.#arrivals.size > 0) {
      const job = this.#arrivals.shift();
      if (this.#keys.lock(job)) this.#ready.push(job);
    }
    return this.#ready.peek();
  }

  shift(): void {
    this.size--;
    (this.#keys ? this.#ready : this.#arrivals).shift();
  }

  /** Unlocks the key of a job that was taken with `shift` and has ended. */
  finish(job: Job<Item>): void {
    const next = this.#keys?.unlock(job);
    if (next) this.#ready.push(next);
  }

  clear(): void {
    this.size = 0;
    this.#arrivals.clear();
    this.#ready.clear();
    this.#keys?.clear();
  }
}
