import type { Adapter, Attached, Detach, Loop, Plan } from '../adapters/adapter.js';
import { attachShared } from '../adapters/shared-listener.js';
import { show } from '../core/check.js';
import { guard, isFunction, noop, type Callable } from '../core/functions.js';
import type { Failure } from '../core/reader.js';
import type { Planned } from './names.js';

/** The events that adapters watch. A loop's own listener for one must come before its watcher. */
const WATCHED: readonly PropertyKey[] = ['close', 'end', 'finish'];

/** Listens as a plan says. What becomes of the events is left to a loop, or to a single wait. */
export abstract class Subscription implements Loop {
  readonly plan: Plan;
  lastEvent: PropertyKey | undefined;
  protected readonly planned: Planned;

  constructor(planned: Planned) {
    this.plan = planned.plan;
    this.planned = planned;
  }

  abstract onClose(cleanup: Detach): void;
  abstract flush(): void;
  /** Whether it has stopped listening. */
  protected abstract hasEnded(): boolean;
  /** The listener for one of the names. */
  protected abstract listenerFor(name: PropertyKey): Callable;
  /** Stops listening, unless it has. */
  protected abstract finish(failure?: Failure): void;

  attach(): void {
    const { names, doneOn, throwOn } = this.plan;
    const { adapter, throwsUnasked } = this.planned;
    // A source may replay its past from inside `on`. So data goes on first, and failures before the end.
    for (const name of names) {
      if (!doneOn.includes(name) && !throwOn.includes(name))
        this.#listen(name, this.listenerFor(name));
    }
    for (const name of throwOn) {
      if (throwsUnasked) this.watch(adapter, name, this.#ender(name));
      else this.#listen(name, this.#ender(name));
    }
    for (const name of doneOn) if (!throwOn.includes(name)) this.#listen(name, this.#ender(name));
    if (!this.hasEnded()) adapter.watchEnding(this);
  }

  watch(adapter: Adapter, name: PropertyKey, listener: Callable): void {
    if (this.hasEnded()) return;
    let attached: Attached;
    try {
      attached = attachShared(adapter, name, listener);
    } catch {
      // The source knows no such event.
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

  /** One that has left by then lets go at once, and did not wait: `on` may never settle. */
  protected awaitAttached(attached: Promise<Detach>): void {
    attached.then(this.onClose.bind(this), (error: unknown) => {
      this.finish({ error });
    });
  }

  /** The message for a `throwOn` event that brings no error. */
  protected describe(name: PropertyKey): string {
    return `The source emitted ${show(name)}.`;
  }

  #detachQuietly(detach: Detach): void {
    this.onClose(() => {
      guard(detach, noop);
    });
  }

  #listen(name: PropertyKey, listener: Callable): void {
    if (this.hasEnded()) return;
    const { adapter } = this.planned;
    const isShared = name === 'error' || (adapter.endsItself && WATCHED.includes(name));
    const attached = isShared
      ? attachShared(adapter, name, listener)
      : adapter.attach(name, listener);
    if (isFunction(attached)) this.onClose(attached);
    else this.awaitAttached(attached);
  }

  #ender(name: PropertyKey): Callable {
    return (...args) => {
      const { names, throwOn } = this.plan;
      this.flush();
      if (this.hasEnded()) return;
      this.lastEvent = name;
      if (names.includes(name)) this.listenerFor(name)(...args);
      if (!throwOn.includes(name)) this.finish();
      else this.finish({ error: args[0] ?? new Error(this.describe(name)) });
    };
  }
}
