import { aFunction, oneOf } from '../core/check.js';
import { isThenable, type Callable } from '../core/functions.js';
import { callSite } from '../core/stack.js';
import { Teardown, type Exit } from '../core/teardown.js';
import { ListenerList } from './listener-list.js';

export interface PoolEvents<Item, Result> {
  /** An item's first attempt is about to run. */
  start: (item: Item, index: number) => unknown;
  /** An item has given its value. */
  success: (value: Result, item: Item, index: number) => unknown;
  /** An item's last attempt has failed. */
  failure: (reason: unknown, item: Item, index: number) => unknown;
  /** Nothing is running or queued any more. */
  idle: () => unknown;
}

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
  readonly #pending = new Teardown();
  #depth = 0;

  /**
   * Whether the code that asks runs for a listener, and so must not wait for the listeners. Past an
   * `await`, only the async stack can tell: an `AsyncLocalStorage` would slow every promise.
   */
  get isCalling(): boolean {
    if (this.#depth > 0) return true;
    return this.exit !== undefined && callSite().stack?.includes('awaitPoolListener') === true;
  }

  /** Resolves when no async listener is running. */
  get exit(): Exit {
    return this.#pending.exit;
  }

  add(event: Name, listener: unknown): void {
    aFunction(listener, 'listener');
    this.#listOf(event).add(listener as Callable);
  }

  remove(event: Name, listener: unknown): void {
    this.#listOf(event).remove(listener as Callable);
  }

  emit(event: Name, ...args: unknown[]): void {
    this.#depth++;
    for (const { listener } of this.lists[event].snapshot) {
      try {
        const result = listener(...args);
        if (isThenable(result)) this.#pending.track(this.awaitPoolListener(result));
      } catch (error) {
        this.unheard.push(error);
      }
    }
    this.#depth--;
  }

  /** Not private, so that a minifier leaves its name, which `isCalling` looks for. */
  async awaitPoolListener(result: PromiseLike<unknown>): Promise<void> {
    try {
      await result;
    } catch (error) {
      this.unheard.push(error);
    }
  }

  #listOf(event: Name): ListenerList {
    oneOf(...Object.keys(this.lists))(event, 'event');
    return this.lists[event];
  }
}
