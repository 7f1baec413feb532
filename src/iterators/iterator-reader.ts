import type { Ref } from '../core/ref-count.js';
import { isObject } from '../core/check.js';
import type { CloseRequest, Scope, Source } from '../core/scope.js';
import { guard, hasMethod, isThenable, noop } from '../core/functions.js';
import { IN_MEMORY, ON_DEMAND, type Epoch, type SourceState } from '../core/source-state.js';
import {
  endWith,
  WAIT,
  YIELD,
  type Failure,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';

export type AnyIterator = Iterator<unknown> | AsyncIterator<unknown>;

/** `reading` lasts until the iterator answers. Once `ended`, it is asked no more. */
type Phase = 'unstarted' | 'idle' | 'reading' | 'ended';

/** What we know of an iterator that was made for us, and that is told of an abort before it is left. */
export interface Made {
  /** It has finished by itself. */
  onEnd(): void;
  /** Gives what the exit is to wait for. If a `step` is under way, `returned` is queued behind it. */
  awaitReturn(returned: Promise<unknown>, step: Promise<unknown> | undefined): Promise<unknown>;
}

export interface IteratorOptions {
  readonly made?: Made | undefined;
  readonly isSync: boolean;
  /** Its items are there as soon as it is. */
  readonly isInMemory?: boolean | undefined;
  readonly collection?: Collection | undefined;
  /** Ends the source where `return()` cannot: a generator ignores it until it next yields. */
  readonly interrupt?: (() => unknown) | undefined;
}

/** Reads someone else's iterator, one step at a time and only when asked. */
export class IteratorReader<Item> implements Reader<Item>, Source, SourceState {
  readonly wakesInContext = true;
  readonly #iterator: AnyIterator;
  readonly #scope: Scope;
  readonly #options: IteratorOptions;
  readonly #setOpen: Ref;
  #count = 0;
  // Set when an inner collection is closed: what it gains later had not arrived.
  #last: { readonly count: number; readonly closing: CloseRequest } | undefined;
  #phase: Phase = 'unstarted';
  #step: Promise<unknown> | undefined;
  #isHolding = false;
  #held: Item | undefined;
  // False once the iterator has finished by itself, or has been left.
  #owesReturn: boolean;
  #failure: Failure | undefined;
  #wake: Wake = noop;

  constructor(iterator: AnyIterator, scope: Scope, options: IteratorOptions) {
    this.#iterator = iterator;
    this.#scope = scope;
    this.#options = options;
    scope.own(this);
    this.#setOpen = scope.refs.newRef();
    this.#owesReturn = hasMethod(iterator, 'return');
    if (this.#owesReturn) {
      // A generator that we have made holds nothing until it is asked.
      this.#setOpen(!options.made);
      scope.expectCleanup();
    }
  }

  get state(): SourceState {
    return this;
  }

  isLive(): boolean {
    return false;
  }

  isExhausted(): boolean {
    return this.#phase === 'ended' && !this.#isHolding && !this.#failure;
  }

  lastEpoch(): Epoch {
    return this.#options.isInMemory ? IN_MEMORY : ON_DEMAND;
  }

  nextEpoch(): Epoch {
    return this.isExhausted() ? ON_DEMAND : this.lastEpoch();
  }

  close(closing: CloseRequest): undefined {
    const { collection } = this.#options;
    const size = collection?.size();
    if (closing.isInner && size !== undefined) {
      this.#last ??= { count: size + (collection?.keepsPlaces ? 0 : this.#count), closing };
      return;
    }
    if (this.#phase !== 'ended' && this.#count !== size) closing.onTruncate?.();
    this.cancel();
  }

  cancel(): undefined {
    const leftAt = this.#phase;
    this.#phase = 'ended';
    this.#setOpen(false);
    if (this.#owesReturn) {
      this.#owesReturn = false;
      this.#scope.onCloseAfterInners(() => this.#leave(leftAt));
    }
    this.#wake();
  }

  poll(wake: Wake): Polled<Item> {
    if (!this.#isHolding && (this.#phase === 'idle' || this.#phase === 'unstarted')) {
      if (this.#scope.timeSlice?.shouldYield(wake)) return YIELD;
      const last = this.#last;
      if (last && this.#count >= last.count) this.close({ onTruncate: last.closing.onTruncate });
      else this.#ask();
    }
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

  #leave(leftAt: Phase): unknown {
    const iterator = this.#iterator;
    const { interrupt, made } = this.#options;
    if (leftAt !== 'idle') interrupt?.();
    if (made)
      return made.awaitReturn(
        new Promise((resolve) => {
          resolve(iterator.return?.());
        }),
        leftAt === 'reading' ? this.#step : undefined,
      );
    if (leftAt !== 'reading') return iterator.return?.();
    // A generator queues `return()` behind a pending read, which may never settle.
    guard(() => iterator.return?.(), noop);
    return undefined;
  }

  #ask(): void {
    if (this.#phase === 'unstarted') this.#setOpen(this.#owesReturn);
    this.#phase = 'reading';
    this.#wake = noop;
    try {
      const step = this.#iterator.next() as IteratorResult<unknown>;
      if (!this.#options.isSync)
        (this.#step = Promise.resolve(step)).then(this.#onStep, this.#onError);
      else if (step.done || !isThenable(step.value)) this.#onStep(step);
      else (this.#step = Promise.resolve(step.value)).then(this.#onValue, this.#onError);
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
    this.#step = undefined;
    this.#count++;
    this.#isHolding = true;
    this.#held = value as Item;
    this.#wake();
  };

  readonly #onError = (error: unknown): void => {
    // A rejected promise among a synchronous iterator's values leaves that iterator open.
    this.#owesReturn &&= this.#options.isSync;
    this.#end({ error });
  };

  #end(failure: Failure | undefined): void {
    if (this.#phase === 'ended') return;
    this.#phase = 'ended';
    this.#failure = failure;
    this.#setOpen(this.#owesReturn);
    this.#options.made?.onEnd();
    this.#wake();
  }
}

/** A synchronous iterable whose items are all there. */
export interface Collection {
  /** How many it has now; `Infinity` if it does not say. */
  size(): number;
  /** Its size still counts the items that have been read, whatever the reader does with them. */
  readonly keepsPlaces: boolean;
}

/** A built-in iterator has a tag such as `Map Iterator`. Generators and helpers have others. */
export function collectionOf(iterable: object, iterator: object): Collection | undefined {
  const counted = (): number | undefined => {
    const { length, size = length } = iterable as { length?: unknown; size?: unknown };
    return Number.isInteger(size) ? (size as number) : undefined;
  };
  if (counted() === undefined && !/ .+ Iterator]$/.test({}.toString.call(iterator)))
    return undefined;
  return { size: () => counted() ?? Infinity, keepsPlaces: Array.isArray(iterable) };
}
