import { isFunction, type Callable } from '../core/functions.js';
import type { Brake } from '../intake/backpressure.js';
import type { Pausable } from '../intake/options.js';
import type { Adapter, Attach, Attached, Loop, Untyped } from './adapter.js';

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

  get isPausedUnasked(): boolean {
    return false;
  }

  highWaterMark(_names: readonly PropertyKey[]): number | undefined {
    return undefined;
  }

  brake(loop: Loop): Brake {
    const source = this.source as Source & Pausable;
    return {
      key: source,
      isPaused: () => this.isPaused(),
      pause: () => this.hasEnded(loop) || source.pause(),
      resume: () => this.hasEnded(loop) || source.resume(),
    };
  }

  flush(): void {
    // What a pause leaves inside it cannot be reached.
  }

  get endsItself(): boolean {
    return false;
  }

  watchEnding(_loop: Loop): void {
    // Only `doneOn` and `throwOn` end the loop.
  }

  /** `undefined` if it does not say. */
  protected isPaused(): boolean | undefined {
    const { isPaused, paused } = this.source as Untyped;
    const state = isFunction(isPaused) ? isPaused.call(this.source) : (isPaused ?? paused);
    return typeof state === 'boolean' ? state : undefined;
  }

  /** A source that has ended is neither paused nor resumed. */
  protected hasEnded({ lastEvent }: Loop): boolean {
    const { closed, destroyed, readableEnded } = this.source as Untyped;
    const saysSo = closed === true || destroyed === true || readableEnded === true;
    return saysSo || lastEvent === 'end' || lastEvent === 'close';
  }
}
