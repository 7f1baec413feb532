import type { Callable } from '../core/functions.js';

/** An emitter of any kind, as the run time sees it. */
export type Untyped = Record<PropertyKey, unknown>;

/** Removes a listener. It may give a promise. */
export type Detach = () => unknown;
/** A listener that has been added, or that will have been. */
export type Attached = Detach | Promise<Detach>;
export type Attach = (name: PropertyKey, listener: Callable) => Attached;

/** The events that a loop was asked about. */
export interface Plan {
  readonly names: readonly PropertyKey[];
  readonly doneOn: readonly PropertyKey[];
  readonly throwOn: readonly PropertyKey[];
}

/** One loop, as an adapter sees it. */
export interface Loop {
  readonly plan: Plan;
  /** The `doneOn` or `throwOn` event that has come, if any. */
  readonly lastEvent: PropertyKey | undefined;
  /** Listens to an event that the user did not ask for, for as long as the loop does. */
  watch(adapter: Adapter, name: PropertyKey, listener: Callable): void;
  /** Takes in what our pause has left inside the source. `end` and `fail` do so too. */
  flush(): void;
  /** Runs `cleanup` when the loop stops listening. */
  onClose(cleanup: () => void): void;
  end(): void;
  fail(error: unknown): void;
}

/** How one family of source is listened to, and how it ends. `holding/` has how it is paused. */
export interface Adapter {
  readonly source: Untyped;

  // How to listen, and let go.
  attach(name: PropertyKey, listener: Callable): Attached;
  /** The events that are thrown unless the user says otherwise. */
  readonly failures: readonly PropertyKey[];

  // How to know that it is over.
  readonly endsItself: boolean;
  /** Called once the loop's own listeners are on. It ends the loop now, if the source is over. */
  watchEnding(loop: Loop): void;
}
