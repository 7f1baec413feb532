import { isFunction, type Callable } from '../core/functions.js';
import type { Brake } from '../queue/backpressure.js';
import type { Pausable } from '../queue/options.js';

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

const ERROR = ['error'];
const NONE: readonly never[] = [];

/** An emitter of which nothing more is known. The other families refine it. */
export class EmitterAdapter<Source extends Untyped = Untyped> implements Adapter {
  readonly source: Source;
  readonly #attach: Attach;

  constructor(source: Source, attach: Attach) {
    this.source = source;
    this.#attach = attach;
  }

  attach(name: PropertyKey, listener: Callable): Attached {
    return this.#attach(name, listener);
  }

  /** Node's `'error'` is fatal. On an emitter of another school, such as a map, it is only news. */
  get failures(): readonly PropertyKey[] {
    return isFunction(this.source.removeListener) ? ERROR : NONE;
  }

  get endsItself(): boolean {
    return false;
  }

  watchEnding(_loop: Loop): void {
    // Only `doneOn` and `throwOn` end the loop.
  }
}

/** How to hold back an emitter of which nothing more is known. The other families refine it. */
export class Hold<Family extends Adapter = Adapter> {
  readonly adapter: Family;
  protected readonly source: Family['source'];

  constructor(adapter: Family) {
    this.adapter = adapter;
    this.source = adapter.source;
  }

  /** Pausing is never guessed: elsewhere `pause` may halt other people's workers, or lose data. */
  get isPausedUnasked(): boolean {
    return false;
  }

  /** The default `highWaterMark` for these events, if it is not the usual one. */
  highWaterMark(_names: readonly PropertyKey[]): number | undefined {
    return undefined;
  }

  /** The source's own `pause` and `resume`. */
  brake(loop: Loop): Brake {
    const source = this.source as Untyped & Pausable;
    return {
      key: source,
      isPaused: () => this.isPaused(),
      pause: () => this.hasEnded(loop) || source.pause(),
      resume: () => this.hasEnded(loop) || source.resume(),
    };
  }

  /** Has the source emit what our pause has left inside it. Called before each ending. */
  flush(): void {
    // What a pause leaves inside it cannot be reached.
  }

  /** `undefined` if it does not say. */
  protected isPaused(): boolean | undefined {
    const { isPaused, paused } = this.source;
    const state = isFunction(isPaused) ? isPaused.call(this.source) : (isPaused ?? paused);
    return typeof state === 'boolean' ? state : undefined;
  }

  /** A source that has ended is neither paused nor resumed. */
  protected hasEnded({ lastEvent }: Loop): boolean {
    const { closed, destroyed, readableEnded } = this.source;
    const saysSo = closed === true || destroyed === true || readableEnded === true;
    return saysSo || lastEvent === 'end' || lastEvent === 'close';
  }
}
