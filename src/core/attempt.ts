import type { Failure } from './reader.js';

/**
 * What a callback is told beside its item.
 *
 * @example
 * ```ts
 * import type { WorkContext } from 'emitloop';
 *
 * const download = (url: string, { signal }: WorkContext) => fetch(url, { signal });
 * ```
 */
export interface WorkContext {
  /** The item's place in the input, from 0. */
  readonly index: number;
  /** Aborts when this attempt times out, or when its result is no longer wanted. */
  readonly signal: AbortSignal;
}

export type WorkCallback<Item, Result = unknown> = (item: Item, context: WorkContext) => Result;

/** One call of a callback. An `AbortController` costs microseconds, so it is made only on demand. */
export class Attempt implements WorkContext {
  declare readonly index: number;
  declare readonly signal: AbortSignal;
  #controller: AbortController | undefined;
  #aborted: Failure | undefined;

  // An own property, so that `{ ...context }` keeps it.
  static readonly #signal: PropertyDescriptor = {
    enumerable: true,
    get(this: Attempt): AbortSignal {
      this.#controller ??= new AbortController();
      if (this.#aborted) this.#controller.abort(this.#aborted.error);
      return this.#controller.signal;
    },
  };

  constructor(index: number) {
    this.index = index;
    Object.defineProperty(this, 'signal', Attempt.#signal);
  }

  /** Static, so that the callback's context does not offer it. */
  static abort(attempt: Attempt, error?: unknown): void {
    attempt.#aborted ??= { error };
    attempt.#controller?.abort(error);
  }
}
