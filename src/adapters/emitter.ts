import { isFunction, type Callable } from '../core/functions.js';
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

  get endsItself(): boolean {
    return false;
  }

  watchEnding(_loop: Loop): void {
    // Only `doneOn` and `throwOn` end the loop.
  }
}
