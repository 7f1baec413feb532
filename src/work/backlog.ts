import { Fifo } from '../core/fifo.js';
import type { Job } from './job.js';

// From this many keys on, freed keys are deleted in batches. In V8, a key that is set and deleted
// again and again makes each lookup of that key cost as much as a walk through the whole `Map`.
const MANY_KEYS = 1024;

/** A lock for each key, which one job at a time can have. A key that no job uses is deleted. */
class KeyLocks<Item> {
  // A locked key maps to the last job in the list of that key. The first job has the lock.
  readonly #locks = new Map<unknown, Job<Item> | undefined>();
  // The number of freed keys, which map to `undefined`. They never outnumber the locked keys.
  #freed = 0;

  isFree(key: unknown): boolean {
    return this.#locks.get(key) === undefined;
  }

  /** Returns `true` if `job` has locked its key, and `false` if the job has to wait for the key. */
  lock(job: Job<Item>): boolean {
    const last = this.#locks.get(job.key);
    if (last) last.next = job;
    else if (this.#freed > 0 && this.#locks.has(job.key)) this.#freed--;
    job.previous = last;
    this.#locks.set(job.key, job);
    return !last;
  }

  /** Removes `job` from the list of its key. If the lock passes to another job, returns that job. */
  unlock(job: Job<Item>): Job<Item> | undefined {
    const { key, previous, next } = job;
    job.previous = job.next = undefined;
    if (previous) previous.next = next;
    if (next) next.previous = previous;
    else if (previous) this.#locks.set(key, previous);
    else this.#free(key);
    return previous ? undefined : next;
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

const startsBefore = (job: Job<unknown>, other: Job<unknown>): boolean =>
  job.priority === other.priority ? job.index < other.index : job.priority > other.priority;

/** A binary heap whose first job has the highest priority, and the lowest index among equals. */
class JobHeap<Item> {
  readonly #jobs: Job<Item>[] = [];

  peek(): Job<Item> | undefined {
    return this.#jobs[0];
  }

  add(job: Job<Item>): void {
    this.#place(job, this.#jobs.push(job) - 1);
  }

  remove(job: Job<Item>): void {
    const last = this.#jobs.pop() as Job<Item>;
    if (last !== job) this.#place(last, job.position);
  }

  /** Puts `job` at a vacant position, after moving that position up or down to where the job fits. */
  #place(job: Job<Item>, vacant: number): void {
    const jobs = this.#jobs;
    while (vacant > 0) {
      const parent = jobs[(vacant - 1) >> 1] as Job<Item>;
      if (!startsBefore(job, parent)) break;
      vacant = this.#move(parent, vacant);
    }
    for (let left = vacant * 2 + 1; left < jobs.length; left = vacant * 2 + 1) {
      let child = jobs[left] as Job<Item>;
      const right = jobs[left + 1];
      if (right && startsBefore(right, child)) child = right;
      if (!startsBefore(child, job)) break;
      vacant = this.#move(child, vacant);
    }
    this.#move(job, vacant);
  }

  /** Returns the position that `job` had before. */
  #move(job: Job<Item>, to: number): number {
    const from = job.position;
    this.#jobs[(job.position = to)] = job;
    return from;
  }
}

/**
 * The jobs that have not started. The next job is the one with the highest priority, and then the
 * lowest index, among the jobs that have no earlier job with the same key.
 */
export class Backlog<Item> {
  size = 0;
  // The newest jobs wait here while they all have priority 0, which saves them the heap. They have
  // not asked for their key yet. Every other job is in the heap, or waits for its key.
  readonly #arrivals = new Fifo<Job<Item>>();
  readonly #heap = new JobHeap<Item>();
  readonly #keys: KeyLocks<Item> | undefined;

  constructor({ isKeyed }: { isKeyed: boolean }) {
    if (isKeyed) this.#keys = new KeyLocks();
  }

  /** Returns whether `job` would be the next to start if it were added. */
  wouldBeNext(job: Job<Item>): boolean {
    if (job.priority !== 0) this.#sortArrivals();
    const next = this.peek();
    return (!next || job.priority > next.priority) && this.#keys?.isFree(job.key) !== false;
  }

  add(job: Job<Item>): void {
    this.size++;
    this.#arrivals.push(job);
    if (job.priority !== 0) this.#sortArrivals();
  }

  /** Returns the job that can start next, and leaves it in the backlog. */
  peek(): Job<Item> | undefined {
    const sorted = this.#heap.peek();
    if (sorted && sorted.priority >= 0) return sorted;
    for (let job = this.#arrivals.peek(); job; job = this.#arrivals.peek()) {
      if (!this.#keys || this.#keys.isFree(job.key)) return job;
      this.#keys.lock(this.#arrivals.shift());
    }
    return sorted;
  }

  /** Takes out the job that `peek` has returned. Its key stays locked until `finish` is called. */
  take(job: Job<Item>): void {
    this.size--;
    if (job === this.#arrivals.peek()) {
      this.#arrivals.shift();
      this.#keys?.lock(job);
    } else {
      this.#heap.remove(job);
    }
  }

  /** Unlocks the key of a job that has ended. */
  finish(job: Job<Item>): void {
    const next = this.#keys?.unlock(job);
    if (next) this.#heap.add(next);
  }

  /** Removes any job of the backlog, and leaves no lock behind. */
  remove(job: Job<Item>): void {
    this.size--;
    if (job === this.#arrivals.peek()) {
      this.#arrivals.shift();
      return;
    }
    if (job !== this.#heap.peek()) this.#sortArrivals();
    if (!job.previous) this.#heap.remove(job);
    this.finish(job);
  }

  /** Removes and returns all jobs. Each job that was taken must have finished. */
  clear(): Job<Item>[] {
    const jobs: Job<Item>[] = [];
    for (let job = this.peek(); job; job = this.peek()) {
      this.remove(job);
      jobs.push(job);
    }
    return jobs;
  }

  #sortArrivals(): void {
    while (this.#arrivals.size > 0) {
      const job = this.#arrivals.shift();
      if (!this.#keys || this.#keys.lock(job)) this.#heap.add(job);
    }
  }
}
