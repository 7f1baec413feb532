import { abortOf } from '../core/abort.js';
import { checkWait, type WaitOptions } from '../core/wait.js';
import { WaitList, type Waiter } from './wait-list.js';

/**
 * A condition that async code can wait for. `new Gate()` creates a closed gate. Once you open it or
 * fail it, it stays so until you reset it.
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
  // This function resolves or rejects a wait. It is unset while the gate is closed.
  #settle: ((waiter: Waiter<T, never>) => void) | undefined;
  #isOpen = false;

  /** @internal This tag stops Vue from making a proxy of the object, which has no private fields. */
  get [Symbol.toStringTag](): string {
    return 'Gate';
  }

  /** This is `true` if `wait()` would resolve at once. A failed gate is not open. */
  get isOpen(): boolean {
    return this.#isOpen;
  }

  /**
   * Waits until the gate is open.
   *
   * @returns A promise of the value that was passed to `open`.
   * @throws The error that was passed to `fail`.
   * @throws `TimeoutError` if the `timeout` passes first.
   * @throws `signal.reason` if the `signal` aborts first.
   */
  wait(options?: WaitOptions): Promise<T> {
    checkWait(options);
    const abort = abortOf(options?.signal);
    if (abort) return Promise.reject(abort.error);
    const promise = this.#waiters.wait(this.#settle ? undefined : options);
    if (this.#settle) this.#waiters.flush(this.#settle);
    return promise;
  }

  /** Opens the gate. Every pending and later `wait()` resolves with `value`. */
  open(value: T): void {
    this.#set(true, (waiter) => {
      waiter.resolve(value);
    });
  }

  /** Fails the gate. Every pending and later `wait()` rejects with `error`. */
  fail(error: unknown): void {
    this.#set(false, (waiter) => {
      waiter.reject(error);
    });
  }

  /** Closes the gate again, so that a later `wait()` waits. A pending `wait()` stays pending. */
  reset(): void {
    this.#isOpen = false;
    this.#settle = undefined;
  }

  #set(isOpen: boolean, settle: (waiter: Waiter<T, never>) => void): void {
    this.#isOpen = isOpen;
    this.#waiters.flush((this.#settle = settle));
  }
}
