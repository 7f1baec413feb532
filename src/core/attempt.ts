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
export class Attempt {
  // The two fields that a callback sees.
  readonly index: number;
  signal: AbortSignal | undefined;
  #controller: AbortController | undefined;
  #aborted: Failure | undefined;

  // A getter would be lost in `{ ...context }`, and defining one on each object costs six times this.
  static readonly #onDemand: ProxyHandler<Attempt> = {
    get: (attempt, key) =>
      key === 'signal' ? (attempt.signal ??= attempt.#makeSignal()) : attempt[key as keyof Attempt],
  };

  constructor(index: number) {
    this.index = index;
  }

  // These are static, so that the callback's context does not offer them.

  static contextOf(attempt: Attempt): WorkContext {
    return new Proxy(attempt, Attempt.#onDemand) as WorkContext;
  }

  static abort(attempt: Attempt, error?: unknown): void {
    attempt.#aborted ??= { error };
    attempt.#controller?.abort(error);
  }

  #makeSignal(): AbortSignal {
    this.#controller = new AbortController();
    if (this.#aborted) this.#controller.abort(this.#aborted.error);
    return this.#controller.signal;
  }
}
