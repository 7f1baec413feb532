// Each family of source has one file, with an `Adapter` that listens to the source and knows when
// it has ended, and a `Pausing` that applies backpressure. They are separate classes because `once`
// never pauses, and its bundle should not contain that code. `choose.ts` picks both.

import { isFunction, type Callable } from '../core/functions.js';
import type { PauseControl } from '../queue/backpressure.js';
import type { Pausable } from '../queue/options.js';

/** A source of any kind, as the run time sees it. */
export type Untyped = Record<PropertyKey, unknown>;

/** Removes a listener. It returns a promise if the source removes listeners asynchronously. */
export type Detach = () => unknown;
/** The result of adding a listener. It is a promise if the source adds listeners asynchronously. */
export type Attached = Detach | Promise<Detach>;
export type Attach = (name: PropertyKey, listener: Callable) => Attached;

/** The source and the event names of one call, checked and with their defaults filled in. */
export interface Plan {
  readonly adapter: Adapter;
  readonly names: readonly PropertyKey[];
  readonly doneOn: readonly PropertyKey[];
  readonly throwOn: readonly PropertyKey[];
  /** Whether `throwOn` is the adapter's default. The source may then refuse those events. */
  readonly throwsByDefault: boolean;
}

/** The listeners that one call of `iterate` or `once` has on its source. */
export interface Subscription {
  readonly plan: Plan;
  /** The `doneOn` or `throwOn` event that has been emitted, if any. */
  readonly lastEvent: PropertyKey | undefined;
  /** Listens to an event that the user did not name, until the subscription ends. */
  watch(adapter: Adapter, name: PropertyKey, listener: Callable): void;
  /** Collects the items that our pause has left inside the source. `end` and `fail` do this first. */
  flush(): void;
  /** Runs `cleanup` when the subscription ends. */
  onClose(cleanup: () => void): void;
  end(): void;
  fail(error: unknown): void;
}

const ERROR = ['error'];
const NONE: readonly never[] = [];

/** The adapter for a plain emitter. The adapters of the other families extend it. */
export class Adapter<Source extends Untyped = Untyped> {
  readonly source: Source;
  readonly #attach: Attach;

  constructor(source: Source, attach: Attach) {
    this.source = source;
    this.#attach = attach;
  }

  attach(name: PropertyKey, listener: Callable): Attached {
    return this.#attach(name, listener);
  }

  /**
   * The `'error'` event is fatal in Node's style of emitter. Elsewhere, as on a map widget, it is
   * an ordinary event.
   */
  get defaultThrowOn(): readonly PropertyKey[] {
    return isFunction(this.source.removeListener) ? ERROR : NONE;
  }

  /** Whether the source can end a subscription without a `doneOn` or `throwOn` event. */
  get endsItself(): boolean {
    return false;
  }

  /**
   * Ends the subscription when the source ends, or at once if the source has already ended. It is
   * called after the subscription has added its own listeners.
   */
  watchEnding(_subscription: Subscription): void {
    // A plain emitter has no end of its own.
  }
}

/** How to pause a plain emitter. The `Pausing` classes of the other families extend this one. */
export class Pausing<Family extends Adapter = Adapter> {
  readonly adapter: Family;
  protected readonly source: Family['source'];

  constructor(adapter: Family) {
    this.adapter = adapter;
    this.source = adapter.source;
  }

  /** An unknown `pause()` may stop other people's workers or lose data, so the user must opt in. */
  get pausesByDefault(): boolean {
    return false;
  }

  /** The default `highWaterMark` for these events, or `undefined` for the general default. */
  highWaterMark(_names: readonly PropertyKey[]): number | undefined {
    return undefined;
  }

  /** Returns a control that calls the source's own `pause()` and `resume()`. */
  control(subscription: Subscription): PauseControl {
    const source = this.source as Untyped & Pausable;
    return {
      key: source,
      isPaused: () => this.isPaused(),
      pause: () => this.hasEnded(subscription) || source.pause(),
      resume: () => this.hasEnded(subscription) || source.resume(),
    };
  }

  /** Makes the source emit the items that our pause has left inside it, before an ending. */
  flush(): void {
    // A plain emitter has no buffer that we can read.
  }

  /** Returns `undefined` if the source does not expose whether it is paused. */
  protected isPaused(): boolean | undefined {
    const { isPaused, paused } = this.source;
    const state = isFunction(isPaused) ? isPaused.call(this.source) : (isPaused ?? paused);
    return typeof state === 'boolean' ? state : undefined;
  }

  /** A source that has ended is neither paused nor resumed. */
  protected hasEnded({ lastEvent }: Subscription): boolean {
    const { closed, destroyed, readableEnded } = this.source;
    const saysSo = closed === true || destroyed === true || readableEnded === true;
    return saysSo || lastEvent === 'end' || lastEvent === 'close';
  }
}
