import {
  endWith,
  WAIT,
  type Failure,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';

/** Holds only the newest item. One that came while the reader was waiting is the reader's already. */
export class LatestSlot<Item> implements Reader<Item> {
  readonly runsNoCallbacks = true;
  #promised: Item | typeof WAIT = WAIT;
  #newest: Item | typeof WAIT = WAIT;
  #ending: { readonly failure: Failure | undefined } | undefined;
  #wake: Wake | undefined;

  /** Whether a poll would give an item or a failure. */
  get isReady(): boolean {
    return this.#promised !== WAIT || this.#newest !== WAIT || !!this.#ending?.failure;
  }

  /** Gives the unread item that this one replaces, or `WAIT`. */
  put(item: Item): Item | typeof WAIT {
    const replaced = this.#newest;
    if (this.#wake) this.#promised = item;
    else this.#newest = item;
    this.#notify();
    return replaced;
  }

  /** Only the first ending counts. */
  end(failure?: Failure): void {
    this.#ending ??= { failure };
    this.#notify();
  }

  /** Takes the next unread item, or gives `WAIT`. */
  take(): Item | typeof WAIT {
    const item = this.#promised === WAIT ? this.#newest : this.#promised;
    if (this.#promised === WAIT) this.#newest = WAIT;
    this.#promised = WAIT;
    return item;
  }

  poll(wake: Wake): Polled<Item> {
    const item = this.take();
    if (item !== WAIT) return item;
    if (this.#ending) return endWith(this.#ending.failure);
    this.#wake = wake;
    return WAIT;
  }

  #notify(): void {
    const wake = this.#wake;
    this.#wake = undefined;
    wake?.();
  }
}
