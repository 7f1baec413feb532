import type { Callable } from '../core/functions.js';
import { aFunction, oneOf } from '../core/check.js';
import { ListenerCalls } from './listener-calls.js';

export type PoolEvents<Item, Result> = {
  /** An item's first attempt is about to run. */
  start: (item: Item, index: number) => unknown;
  /** An item has given its value. */
  success: (value: Result, item: Item, index: number) => unknown;
  /** An item's last attempt has failed. */
  failure: (reason: unknown, item: Item, index: number) => unknown;
  /** Nothing is running or queued any more. */
  idle: () => unknown;
};

type Name = keyof PoolEvents<unknown, unknown>;

/** One addition of a listener, which may have been added before. */
interface Entry {
  readonly listener: Callable;
  readonly earlier: Entry | undefined;
}

/** The listeners of one event, in order. Adding or removing one costs the same among any number. */
class ListenerList {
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

/** A pool's listeners, and the failures that none of them heard. */
export class PoolListeners {
  readonly unheard: unknown[] = [];
  readonly lists: Record<Name, ListenerList> = {
    start: new ListenerList(),
    success: new ListenerList(),
    failure: new ListenerList(),
    idle: new ListenerList(),
  };
  readonly calls = new ListenerCalls((error) => this.unheard.push(error));

  add(event: Name, listener: unknown): void {
    aFunction(listener, 'listener');
    this.#listOf(event).add(listener as Callable);
  }

  remove(event: Name, listener: unknown): void {
    this.#listOf(event).remove(listener as Callable);
  }

  emit(event: Name, ...args: unknown[]): void {
    for (const { listener } of this.lists[event].snapshot) this.calls.call(() => listener(...args));
  }

  #listOf(event: Name): ListenerList {
    oneOf(...Object.keys(this.lists))(event, 'event');
    return this.lists[event];
  }
}
