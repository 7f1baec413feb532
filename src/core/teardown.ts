import { isThenable } from './functions.js';
import type { Failure } from './reader.js';

/** The promise of a teardown that is still running, or `undefined` if it has finished. */
export type Exit = Promise<void> | undefined;

/** Tracks the async cleanups that are running, and keeps the first failure. */
export class Teardown {
  failure: Failure | undefined;
  #running = 0;
  #exit: Exit;
  #finish: (() => void) | undefined;

  /** Resolves when no cleanup is running, whether or not one failed. */
  get exit(): Exit {
    if (this.#running === 0) return undefined;
    return (this.#exit ??= new Promise((resolve) => (this.#finish = resolve)));
  }

  /** Waits for the result of a cleanup, if it is a promise. */
  track(result: unknown): void {
    if (!isThenable(result)) return;
    this.#running++;
    const countDown = (): void => {
      if (--this.#running > 0) return;
      this.#finish?.();
      this.#exit = this.#finish = undefined;
    };
    Promise.resolve(result).then(countDown, (error: unknown) => {
      this.failure ??= { error };
      countDown();
    });
  }
}
