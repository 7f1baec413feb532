import { ClosedError } from '../core/errors.js';
import { noop, markHandled } from '../core/functions.js';
import type { Failure } from '../core/reader.js';

/** The promise behind `flow.ready`. It resolves when the last step of subscribing is done. */
export class Readiness {
  /** Unset once it has resolved. */
  promise: Promise<void> | undefined;
  #isAbandoned = false;
  #steps = 0;
  #resolve: () => void = noop;
  #reject: (error: unknown) => void = noop;

  constructor() {
    this.promise = markHandled(
      new Promise((resolve, reject) => {
        this.#resolve = resolve;
        this.#reject = reject;
      }),
    );
  }

  /** Adds a step, and gives the function that says it is done. */
  expect(): () => void {
    this.#steps++;
    return () => {
      if (--this.#steps > 0 || this.#isAbandoned) return;
      this.promise = undefined;
      this.#resolve();
    };
  }

  /** The flow has ended. Unless it was subscribed by then, it never will be. */
  abandon(failure: Failure | undefined): void {
    if (!this.promise) return;
    this.#isAbandoned = true;
    this.#reject(failure ? failure.error : new ClosedError('The flow ended before it was ready.'));
  }
}
