import { aFunction, oneOf } from '../core/check.js';
import type { Callable } from '../core/functions.js';
import { ListenerCalls } from './listener-calls.js';

export type PoolEvents<Item, Result> = {
  /** An item's first attempt is about to run. */
  start: (item: Item, index: number) => unknown;
  /** The worker has returned a value for an item. */
  success: (value: Result, item: Item, index: number) => unknown;
  /** An item's last attempt has failed. */
  failure: (reason: unknown, item: Item, index: number) => unknown;
  /** The last item has finished, so no item is running or queued. */
  idle: () => unknown;
};

type PoolEventName = keyof PoolEvents<unknown, unknown>;

/** One call of `on`. The entries for the same listener are linked, from the latest to the first. */
interface Entry {
  readonly listener: Callable;
  readonly earlier: Entry | undefined;
}

/** The listeners of one event, in order. Adding or removing a listener takes constant time. */
class ListenerList {
  readonly #entries = new Set<Entry>();
  readonly #latest = new WeakMap<Callable, Entry>();
  #snapshot: readonly Entry[] | undefined;

  get size(): number {
    return this.#entries.size;
  }

  /** The returned array never changes, so a listener may add or remove other listeners. */
  get snapshot(): readonly Entry[] {
    return (this.#snapshot ??= [...this.#entries]);
  }

  add(listener: Callable): void {
    const entry = { listener, earlier: this.#latest.get(listener) };
    this.#latest.set(listener, entry);
    this.#entries.add(entry);
    this.#snapshot = undefined;
  }

  /** Removes every entry of `listener`. */
  remove(listener: Callable): void {
    for (let entry = this.#latest.get(listener); entry; entry = entry.earlier) {
      this.#entries.delete(entry);
    }
    this.#latest.delete(listener);
    this.#snapshot = undefined;
  }
}

/** The listeners of a pool, and the failures that no listener has received. */
export class PoolListeners {
  readonly unhandled: unknown[] = [];
  readonly lists: Record<PoolEventName, ListenerList> = {
    start: new ListenerList(),
    success: new ListenerList(),
    failure: new ListenerList(),
    idle: new ListenerList(),
  };
  readonly calls = new ListenerCalls((error) => this.unhandled.push(error));

  add(event: PoolEventName, listener: unknown): void {
    aFunction(listener, 'listener');
    this.#listOf(event).add(listener as Callable);
  }

  remove(event: PoolEventName, listener: unknown): void {
    this.#listOf(event).remove(listener as Callable);
  }

  emit(event: PoolEventName, ...args: unknown[]): void {
    for (const { listener } of this.lists[event].snapshot) this.calls.call(() => listener(...args));
  }

  #listOf(event: PoolEventName): ListenerList {
    oneOf(...Object.keys(this.lists))(event, 'event');
    return this.lists[event];
  }
}
