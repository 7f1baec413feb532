import type { Callable } from '../core/functions.js';

/** One addition of a listener, which may have been added before. */
interface Entry {
  readonly listener: Callable;
  readonly earlier: Entry | undefined;
}

/** The listeners of one event, in order. Adding or removing one costs the same among any number. */
export class ListenerList {
  readonly #entries = new Set<Entry>();
  readonly #latest = new WeakMap<Callable, Entry>();
  #snapshot: readonly Entry[] | undefined;

  get size(): number {
    return this.#entries.size;
  }

  /** It never changes, so that a listener may add or remove others. */
  get snapshot(): readonly Entry[] {
    return (this.#snapshot ??= [...this.#entries]);
  }

  add(listener: Callable): void {
    const entry = { listener, earlier: this.#latest.get(listener) };
    this.#latest.set(listener, entry);
    this.#entries.add(entry);
    this.#snapshot = undefined;
  }

  /** Removes it however often it was added. */
  remove(listener: Callable): void {
    for (let entry = this.#latest.get(listener); entry; entry = entry.earlier) {
      this.#entries.delete(entry);
    }
    this.#latest.delete(listener);
    this.#snapshot = undefined;
  }
}
