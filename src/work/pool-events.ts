import { aFunction, oneOf } from '../core/check.js';
import type { Callable } from '../core/functions.js';
import { ListenerCalls } from './listener-calls.js';
import { ListenerList } from './listener-list.js';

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
