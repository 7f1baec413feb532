import { isObject } from '../core/check.js';
import { guard, isThenable, noop } from '../core/functions.js';
import type { Owner } from '../core/owner.js';
import {
  endWith,
  WAIT,
  type Failure,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';

export type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;

/** `reading` lasts until the iterator answers. Once `ended`, it is asked no more. */
type Phase = 'unstarted' | 'idle' | 'reading' | 'ended';

export interface IteratorOptions {
  readonly isSync: boolean;
  /** Ends the source where `return()` cannot: a generator ignores it until it next yields. */
  readonly interrupt?: (() => unknown) | undefined;
}

/** Reads someone else's iterator, one step at a time and only when asked. */
export class IteratorReader<Item> implements Reader<Item> {
  readonly #iterator: AnyIterator;
  readonly #isSync: boolean;
  #phase: Phase = 'unstarted';
  #isHolding = false;
  #held: Item | undefined;
  // False once the iterator has finished by itself.
  #owesReturn = true;
  #failure: Failure | undefined;
  #wake: Wake = noop;

  constructor(iterator: AnyIterator, owner: Owner, options: IteratorOptions) {
    const { isSync, interrupt } = options;
    this.#iterator = iterator;
    this.#isSync = isSync;
    let leftAt: Phase;
    owner.onClose(() => {
      leftAt = this.#phase;
      this.#phase = 'ended';
    });
    owner.onCloseInTurn(() => {
      if (!this.#owesReturn) return undefined;
      if (leftAt !== 'idle') interrupt?.();
      if (leftAt !== 'reading') return iterator.return?.();
      // A generator queues `return()` behind a pending read, which may never settle.
      guard(() => iterator.return?.(), noop);
      return undefined;
    });
    owner.onClose(() => {
      this.#wake();
    });
  }

  poll(wake: Wake): Polled<Item> {
    if (!this.#isHolding && (this.#phase === 'idle' || this.#phase === 'unstarted')) this.#ask();
    if (this.#isHolding) {
      const item = this.#held as Item;
      this.#isHolding = false;
      this.#held = undefined;
      return item;
    }
    if (this.#phase === 'ended') return endWith(this.#failure);
    this.#wake = wake;
    return WAIT;
  }

  #ask(): void {
    this.#phase = 'reading';
    this.#wake = noop;
    try {
      const step = this.#iterator.next() as IteratorResult<unknown>;
      if (!this.#isSync) Promise.resolve(step).then(this.#onStep, this.#onError);
      else if (step.done || !isThenable(step.value)) this.#onStep(step);
      else Promise.resolve(step.value).then(this.#onValue, this.#onError);
    } catch (error) {
      this.#owesReturn = false;
      this.#onError(error);
    }
  }

  readonly #onStep = (step: IteratorResult<unknown>): void => {
    if (!isObject(step)) {
      this.#onError(new TypeError('An iterator result must be an object.'));
    } else if (step.done) {
      this.#owesReturn = false;
      this.#end(undefined);
    } else {
      this.#onValue(step.value);
    }
  };

  readonly #onValue = (value: unknown): void => {
    if (this.#phase === 'ended') return;
    this.#phase = 'idle';
    this.#isHolding = true;
    this.#held = value as Item;
    this.#wake();
  };

  readonly #onError = (error: unknown): void => {
    // A rejected promise among a synchronous iterator's values leaves that iterator open.
    this.#owesReturn &&= this.#isSync;
    this.#end({ error });
  };

  #end(failure: Failure | undefined): void {
    if (this.#phase === 'ended') return;
    this.#phase = 'ended';
    this.#failure = failure;
    this.#wake();
  }
}
