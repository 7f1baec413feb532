import { abortOf } from '../core/abort.js';
import { ClosedError } from '../core/errors.js';
import type { Event } from '../events/event.js';
import { endedMessage } from '../events/names.js';
import { LightSubscription } from './subscription.js';

/** Settles a promise with the first event. */
export class FirstEvent extends LightSubscription<Event> {
  readonly promise: Promise<Event>;
  readonly #names: readonly PropertyKey[];
  #resolve!: (item: Event) => void;
  // This becomes `undefined` once the promise has resolved.
  #reject: ((error: unknown) => void) | undefined;

  constructor(signal: AbortSignal | undefined, names: readonly PropertyKey[]) {
    super(signal);
    this.#names = names;
    this.promise = new Promise((resolve, reject) => {
      this.#resolve = resolve;
      this.#reject = reject;
    });
  }

  push(item: Event): void {
    // The filter may have ended the wait, or aborted it.
    if (!this.hasEnded && !this.signal?.aborted) {
      this.#reject = undefined;
      this.#resolve(item);
    }
    this.end();
  }

  /** A rejection waits until the listeners have been removed. */
  protected onEnd(): void {
    const reject = this.#reject;
    if (!reject) return;
    const cause = abortOf(this.signal) ?? this.failure;
    const fail = (): void => {
      const failure = cause ?? this.teardown.failure;
      reject(failure ? failure.error : new ClosedError(endedMessage(this.#names), this.lastEvent));
    };
    const { exit } = this.teardown;
    if (exit) void exit.then(fail);
    else fail();
  }
}
