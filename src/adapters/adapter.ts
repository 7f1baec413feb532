// Each family of source has one file, with an `Adapter` that listens to the source and knows when
// it has ended, and a `Pausing` that applies backpressure. The two are separate because `once`
// never pauses, and its bundle should not contain that code. `choose.ts` picks both.

import { isFunction, type Callable } from '../core/functions.js';
import { sharedPauseOf, type PauseControl } from '../queue/backpressure.js';
import type { Pausable } from '../queue/options.js';
import type { EndEvent } from '../core/source-state.js';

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
  readonly lastEvent: EndEvent | undefined;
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
  /** Whether the source can end a subscription without a `doneOn` or `throwOn` event. */
  declare readonly endsItself?: true;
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

  /**
   * Ends the subscription when the source ends, or at once if the source has already ended. It is
   * called after the subscription has added its own listeners.
   */
  watchEnding?(subscription: Subscription): void;

  /** Runs when a subscription ends, even if it never added a listener. */
  onLeave?(): void;
}

/**
 * How to pause one source. The families build it with functions, because webpack keeps an unused
 * class that extends an imported one.
 */
export interface Pausing {
  /** Only known families set this. An unknown `pause()` may stop other people's work or lose data. */
  readonly pausesByDefault?: boolean;
  /** The default `highWaterMark` of a loop over `'data'`, if it differs from the general default. */
  readonly dataHighWaterMark?: number | undefined;
  control(subscription: Subscription): PauseControl;
  /** Makes the source emit the items that our pause has left inside it, before an ending. */
  flush?(): void;
}

/** Returns a control that calls the source's own `pause()` and `resume()`, until it has ended. */
export const sourceControl = (
  source: Untyped,
  isPaused: () => boolean | undefined,
  hasEnded: () => boolean,
): PauseControl => ({
  key: source,
  isPaused,
  pause: () => hasEnded() || (source as Pausable).pause(),
  resume: () =>
    hasEnded() ? (sharedPauseOf(source).hasEndedPaused = true) : (source as Pausable).resume(),
});

/**
 * Leaves the source paused if it has lost its consumers during the pause, because a resume would
 * make it discard its data. `wasConsumed` is asked at the pause, and `isConsumed` at the resume.
 */
export function whileConsumed(
  control: PauseControl,
  isConsumed: () => boolean,
  wasConsumed = isConsumed,
): PauseControl {
  let hadConsumer = false;
  return {
    ...control,
    pause() {
      hadConsumer = wasConsumed();
      return control.pause();
    },
    resume: () => (hadConsumer && !isConsumed()) || control.resume(),
  };
}

/** Reads the usual properties for a pause. It returns `undefined` if the source has none of them. */
export function reportsPaused(source: Untyped): boolean | undefined {
  const { isPaused, paused } = source;
  const state = isFunction(isPaused) ? isPaused.call(source) : (isPaused ?? paused);
  return typeof state === 'boolean' ? state : undefined;
}

/** The control for a plain emitter, whose end is known only from the usual properties and events. */
export function emitterControl(
  source: Untyped,
  subscription: Subscription,
  isPaused = (): boolean | undefined => reportsPaused(source),
): PauseControl {
  return sourceControl(source, isPaused, () => {
    const { closed, destroyed, readableEnded } = source;
    const lastEvent = subscription.lastEvent?.event;
    const reportsEnd = closed === true || destroyed === true || readableEnded === true;
    return reportsEnd || lastEvent === 'end' || lastEvent === 'close';
  });
}
