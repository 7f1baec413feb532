import { dependentSignal, unstoppableAdder } from './host.js';
import type { Failure } from './reader.js';

/**
 * The options of a call that you can cancel with an `AbortSignal`.
 *
 * @example
 * ```ts
 * import type { Pool, SignalOptions } from 'emitloop';
 *
 * const log = (pool: Pool<string>, options?: SignalOptions) => pool.add('a line', options);
 * ```
 */
export interface SignalOptions {
  /**
   * Aborting this signal cancels the call. The call unsubscribes and drops its buffered items. Its
   * loop then throws `signal.reason`, or its promise rejects with it.
   * @default none
   */
  signal?: AbortSignal | undefined;
}

export type Signal = Pick<AbortSignal, 'aborted' | 'reason'>;

/** The reason why `signal` aborted, if it has. React Native's signals have no `reason`. */
export function abortOf(signal: Signal | undefined): Failure | undefined {
  if (!signal?.aborted) return undefined;
  if (signal.reason !== undefined) return { error: signal.reason };
  return { error: Object.assign(new Error('This operation was aborted'), { name: 'AbortError' }) };
}

/** The watchers of one signal. They share a listener, to stay under Node's listener warning. */
class Watchers {
  readonly #all = new Set<() => void>();
  readonly #signals: AbortSignal[];

  constructor(signal: AbortSignal) {
    // A dependent signal also fires after `stopImmediatePropagation()`. It is the second choice,
    // because creating one breaks some imitations of a signal, such as graphql-yoga's.
    const dependent = !unstoppableAdder() && dependentSignal(signal);
    this.#signals = dependent ? [signal, dependent] : [signal];
  }

  add(onAbort: () => void): () => void {
    if (this.#all.size === 0) {
      const events = unstoppableAdder();
      for (const signal of this.#signals) {
        if (events) events.addAbortListener(signal, this.#notify);
        else signal.addEventListener('abort', this.#notify);
      }
    }
    this.#all.add(onAbort);
    return () => {
      if (!this.#all.delete(onAbort) || this.#all.size > 0) return;
      for (const signal of this.#signals) signal.removeEventListener('abort', this.#notify);
    };
  }

  // The newest watcher is called first, so that a chain is released from its reader's end, as it is
  // by a `break`.
  readonly #notify = (): void => {
    for (const onAbort of [...this.#all].reverse()) if (this.#all.has(onAbort)) onAbort();
  };
}

const watchersOf = /* @__PURE__ */ new WeakMap<AbortSignal, Watchers>();

/** Calls `onAbort` when `signal` aborts, possibly twice. Returns a function that stops watching. */
export function watchAbort(signal: AbortSignal, onAbort: () => void): () => void {
  let watchers = watchersOf.get(signal);
  if (!watchers) watchersOf.set(signal, (watchers = new Watchers(signal)));
  return watchers.add(onAbort);
}
