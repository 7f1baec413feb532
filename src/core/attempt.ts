import type { Failure } from './reader.js';

/**
 * The second argument of a callback whose work can be cancelled, as in `mapConcurrent`, `Pool` and
 * `mapLatest`.
 *
 * @example
 * ```ts
 * import type { WorkContext } from 'emitloop';
 *
 * const download = (url: string, { signal }: WorkContext) => fetch(url, { signal });
 * ```
 */
export interface WorkContext {
  /** The position of the item in the input, starting at 0. */
  readonly index: number;
  /** This signal aborts when the attempt times out, or when its result is not needed any more. */
  readonly signal: AbortSignal;
}

export type WorkCallback<Item, Result = unknown> = (item: Item, context: WorkContext) => Result;

/** One call of a callback. An `AbortController` costs microseconds, so it is created on demand. */
export class Attempt {
  // These are the two fields that a callback sees.
  readonly index: number;
  signal: AbortSignal | undefined;
  #controller: AbortController | undefined;
  #aborted: Failure | undefined;

  // A getter on the class would be lost in `{ ...context }`, and a getter on each object costs six
  // times as much as this proxy.
  static readonly #onDemand: ProxyHandler<Attempt> = {
    get: (attempt, key) =>
      key === 'signal' ? (attempt.signal ??= attempt.#makeSignal()) : attempt[key as keyof Attempt],
  };

  constructor(index: number) {
    this.index = index;
  }

  // These methods are static, so that a callback cannot reach them through its context.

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
