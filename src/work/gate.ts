import { abortOf } from '../core/abort.js';
import { checkWait, type WaitOptions } from '../core/wait.js';
import { WaitList, type Waiter } from './wait-list.js';

/**
 * A go-ahead that tasks wait for. It stays open, or failed, until it is reset.
 *
 * @example
 * ```ts
 * import { Gate } from 'emitloop';
 *
 * const ready = new Gate<number>();
 * setTimeout(() => ready.open(8080), 100);
 * const port = await ready.wait();
 * ```
 */
export class Gate<T = void> {
  readonly #waiters = new WaitList<T>();
  // How a wait ends. Unset while the gate is shut.
  #settle: ((waiter: Waiter<T, never>) => void) | undefined;
  #isOpen = false;

  /** @internal Keeps Vue's proxy off, as on `Flow`. */
  get [Symbol.toStringTag](): string {
    return 'Gate';
  }

  /** Whether a wait would resolve at once. A failed gate is not open. */
  get isOpen(): boolean {
    return this.#isOpen;
  }

  /** Resolves with the gate's value when it is open, and rejects with its error when it has failed. */
  wait(options?: WaitOptions): Promise<T> {
    checkWait(options);
    const abort = abortOf(options?.signal);
    if (abort) return Promise.reject(abort.error);
    const turn = this.#waiters.wait(this.#settle ? undefined : options);
    if (this.#settle) this.#waiters.flush(this.#settle);
    return turn;
  }

  /** Lets every wait through with `value`, now and from now on. */
  open(value: T): void {
    this.#set(true, (waiter) => {
      waiter.resolve(value);
    });
  }

  /** Rejects every wait with `error`, now and from now on. */
  fail(error: unknown): void {
    this.#set(false, (waiter) => {
      waiter.reject(error);
    });
  }

  /** Shuts the gate again. Whoever is waiting goes on waiting. */
  reset(): void {
    this.#isOpen = false;
    this.#settle = undefined;
  }

  #set(isOpen: boolean, settle: (waiter: Waiter<T, never>) => void): void {
    this.#isOpen = isOpen;
    this.#waiters.flush((this.#settle = settle));
  }
}
