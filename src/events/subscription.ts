import type { Adapter, Attach, Attached, Detach, Plan, Subscription } from '../adapters/adapter.js';
import { adapterFor } from '../adapters/choose.js';
import { attachVia } from '../adapters/methods.js';
import { attachShared } from '../adapters/shared-listener.js';
import { guard, isFunction, noop, type Callable } from '../core/functions.js';
import type { Failure } from '../core/reader.js';
import type { EndEvent } from '../core/source-state.js';
import { emittedMessage, forEachEvent, resolvePlan, type PlanOptions } from './names.js';

/**
 * The events that adapters watch. A subscription's own listener for one of them goes through the same
 * shared listener, so that it always runs before the adapter ends the subscription.
 */
const WATCHED: readonly PropertyKey[] = ['close', 'end', 'finish'];

/** Adds the listeners that a plan asks for. A subclass decides what happens to the events. */
export abstract class BaseSubscription implements Subscription {
  readonly plan: Plan;
  /** The `doneOn` or `throwOn` event that ended the subscription. */
  lastEvent: EndEvent | undefined;
  // This adds the listeners for the events that the user named, if an option says how to add them.
  // Those listeners are not shared, because another subscription may listen in another way.
  readonly #attachAsTold: Attach | undefined;

  constructor(source: unknown, names: unknown, options: PlanOptions) {
    this.plan = resolvePlan(source, names, options, adapterFor);
    const { adapter } = this.plan;
    if (options.via !== undefined) this.#attachAsTold = attachVia(adapter.source, options.via);
    else if (options.listenerOptions) this.#attachAsTold = adapter.attach.bind(adapter);
  }

  abstract onClose(cleanup: Detach): void;
  abstract flush(): void;
  /** Whether the subscription has stopped listening. */
  protected abstract hasEnded(): boolean;
  /** Creates the listener for one of `plan.names`. */
  protected abstract listenerFor(name: PropertyKey): Callable;
  /** Stops listening. Only the first call has an effect. */
  protected abstract finish(failure?: Failure): void;

  attach(): void {
    const { adapter } = this.plan;
    forEachEvent(this.plan, (name, isEnding, isDefault) => {
      const listener = isEnding ? this.#endingListener(name) : this.listenerFor(name);
      if (isDefault) this.watch(adapter, name, listener);
      else this.#listen(name, listener);
    });
    if (!this.hasEnded()) adapter.watchEnding?.(this);
  }

  watch(adapter: Adapter, name: PropertyKey, listener: Callable): void {
    if (this.hasEnded()) return;
    let attached: Attached;
    try {
      attached = attachShared(adapter, name, listener);
    } catch {
      // Some sources throw for an event that they do not have. The user did not ask for this one.
      return;
    }
    if (isFunction(attached)) this.#detachQuietly(attached);
    else attached.then(this.#detachQuietly.bind(this), noop);
  }

  end(): void {
    this.flush();
    this.finish();
  }

  fail(error: unknown): void {
    this.flush();
    this.finish({ error });
  }

  /**
   * Handles a source whose `on` is asynchronous. A subscription that ends first does not wait for
   * `on`, which may never settle. Its listener is removed as soon as `on` does settle.
   */
  protected awaitAttached(attached: Promise<Detach>): void {
    attached.then(this.onClose.bind(this), (error: unknown) => {
      this.finish({ error });
    });
  }

  /** Returns the error message for a `throwOn` event that has no argument. */
  protected describe(name: PropertyKey): string {
    return emittedMessage(name);
  }

  #detachQuietly(detach: Detach): void {
    this.onClose(() => {
      guard(detach, noop);
    });
  }

  #listen(name: PropertyKey, listener: Callable): void {
    if (this.hasEnded()) return;
    const { adapter } = this.plan;
    const isShared = name === 'error' || (adapter.endsItself && WATCHED.includes(name));
    const attached =
      this.#attachAsTold?.(name, listener) ??
      (isShared ? attachShared(adapter, name, listener) : adapter.attach(name, listener));
    if (isFunction(attached)) this.onClose(attached);
    else this.awaitAttached(attached);
  }

  #endingListener(name: PropertyKey): Callable {
    return (...args) => {
      const { names, throwOn } = this.plan;
      this.flush();
      if (this.hasEnded()) return;
      this.lastEvent = { event: name, args };
      if (names.includes(name)) this.listenerFor(name)(...args);
      if (!throwOn.includes(name)) this.finish();
      else this.finish({ error: args[0] ?? new Error(this.describe(name)) });
    };
  }
}
