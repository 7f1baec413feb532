import { noop } from '../core/functions.js';
import {
  endWith,
  WAIT,
  type Failure,
  type Outcome,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';

/**
 * Holds only the newest item. An item that came while a read was waiting is reserved for that read.
 */
export class LatestSlot<Item> implements Reader<Item> {
  readonly runsNoCallbacks = true;
  #reserved: Item | typeof WAIT = WAIT;
  #newest: Item | typeof WAIT = WAIT;
  #outcome: Outcome | undefined;
  #wake: Wake | undefined;
  readonly #onDrop: (item: Item) => void;

  /** `onDrop` receives each item that a newer one replaces. */
  constructor(onDrop: (item: Item) => void = noop) {
    this.#onDrop = onDrop;
  }

  /** Whether a poll would return an item or throw. */
  get hasOutput(): boolean {
    return this.#reserved !== WAIT || this.#newest !== WAIT || !!this.#outcome?.failure;
  }

  put(item: Item): void {
    const replaced = this.#newest;
    if (this.#wake) this.#reserved = item;
    else this.#newest = item;
    this.#notify();
    if (replaced !== WAIT) this.#onDrop(replaced);
  }

  /** The read that was waiting has been cancelled, so no item is reserved for it. */
  readonly stopWaiting = (): void => {
    const reserved = this.#reserved;
    this.#wake = undefined;
    this.#reserved = WAIT;
    if (this.#newest === WAIT) this.#newest = reserved;
    else if (reserved !== WAIT) this.#onDrop(reserved);
  };

  /** Only the first ending counts. */
  end(failure?: Failure): void {
    this.#outcome ??= { failure };
    this.#notify();
  }

  /** Removes and returns the next item, or returns `WAIT`. */
  shift(): Item | typeof WAIT {
    const item = this.#reserved === WAIT ? this.#newest : this.#reserved;
    if (this.#reserved === WAIT) this.#newest = WAIT;
    this.#reserved = WAIT;
    return item;
  }

  poll(wake: Wake): Polled<Item> {
    const item = this.shift();
    if (item !== WAIT) return item;
    if (this.#outcome) return endWith(this.#outcome.failure);
    this.#wake = wake;
    return WAIT;
  }

  #notify(): void {
    const wake = this.#wake;
    this.#wake = undefined;
    wake?.();
  }
}
