import type { Failure } from '../core/reader.js';
import type { WorkContext } from './options.js';

/** One call of a callback. An `AbortController` costs microseconds, so it is made only on demand. */
export class Attempt implements WorkContext {
  declare readonly index: number;
  #controller: AbortController | undefined;
  #aborted: Failure | undefined;

  constructor(index: number) {
    this.index = index;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#aborted) this.#controller.abort(this.#aborted.error);
    return this.#controller.signal;
  }

  /** Static, so that the callback's context does not offer it. */
  static abort(attempt: Attempt, error: unknown): void {
    attempt.#aborted = { error };
    attempt.#controller?.abort(error);
  }
}
