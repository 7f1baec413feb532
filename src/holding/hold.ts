import type { Adapter, Loop, Untyped } from '../adapters/adapter.js';
import { isFunction } from '../core/functions.js';
import type { Brake } from '../queue/backpressure.js';
import type { Pausable } from '../queue/options.js';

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
