import { isThenable } from './functions.js';
import type { Failure } from './reader.js';

/** What is left of a teardown: nothing, or a promise of its end. */
export type Exit = Promise<void> | undefined;

/** Cleanups that are still running, or that failed. */
export class Teardown {
  /** The first failure. */
  failure: Failure | undefined;
  #running = 0;
  #exit: Exit;
  #finish: (() => void) | undefined;

  /** Resolves when no cleanup is running, whether or not one failed. */
  get exit(): Exit {
    if (this.#running === 0) return undefined;
    return (this.#exit ??= new Promise((resolve) => (this.#finish = resolve)));
  }

  /** Waits for what a cleanup returned. */
  track(result: unknown): void {
    if (!isThenable(result)) return;
    this.#running++;
    Promise.resolve(result).then(this.#countDown, (error: unknown) => {
      this.failure ??= { error };
      this.#countDown();
    });
  }

  readonly #countDown = (): void => {
    if (--this.#running > 0) return;
    this.#finish?.();
    this.#exit = this.#finish = undefined;
  };
}
