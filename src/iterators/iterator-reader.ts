import type { Ref } from '../core/ref-count.js';
import { isObject } from '../core/check.js';
import type { CloseRequest, Scope, Source } from '../core/scope.js';
import { guard, hasMethod, isThenable, noop } from '../core/functions.js';
import { ask } from '../core/host.js';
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

/**
 * The phase is `reading` until the iterator answers. Once it is `ended`, `next()` is not called
 * again.
 */
type Phase = 'unstarted' | 'idle' | 'reading' | 'ended';

/** Hooks for a user's generator, whose signal aborts before `return()` is called. */
export interface GeneratorHooks {
  /** Called when the generator has finished by itself. */
  onEnd(): void;
  /**
   * Returns what the exit must wait for. If a `step` is running, `returned` is queued behind it.
   */
  awaitReturn(returned: Promise<unknown>, step: Promise<unknown> | undefined): Promise<unknown>;
}

export interface IteratorOptions {
  readonly generator?: GeneratorHooks | undefined;
  readonly isSync: boolean;
  /** All the items exist as soon as the iterator does. */
  readonly isInMemory?: boolean | undefined;
  readonly collection?: Collection | undefined;
  /**
   * Ends the source where `return()` cannot, since a generator ignores that until it next yields.
   */
  readonly interrupt?: (() => unknown) | undefined;
}

/** Reads a user's iterator, one step at a time and only when polled. */
export class IteratorReader<Item> implements Reader<Item>, Source, SourceState {
  readonly wakesInContext = true;
  readonly #iterator: AnyIterator;
  readonly #scope: Scope;
  readonly #options: IteratorOptions;
  readonly #setOpen: Ref;
  #count = 0;
  // Set when an inner collection is closed. Items that are added to it later are not delivered.
  #limit: { readonly count: number; readonly request: CloseRequest } | undefined;
  #phase: Phase = 'unstarted';
  #step: Promise<unknown> | undefined;
  #hasValue = false;
  #value: Item | undefined;
  // This is false once the iterator has finished by itself, or once `return()` has been scheduled.
  #needsReturn: boolean;
  #failure: Failure | undefined;
  #wake: Wake = noop;

  constructor(iterator: AnyIterator, scope: Scope, options: IteratorOptions) {
    this.#iterator = iterator;
    this.#scope = scope;
    this.#options = options;
    scope.own(this);
    this.#setOpen = scope.refs.newRef();
    this.#needsReturn = hasMethod(iterator, 'return');
    if (this.#needsReturn) {
      // A generator that we created ourselves holds no resource before its first `next()`.
      this.#setOpen(!options.generator);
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
    return this.#phase === 'ended' && !this.#hasValue && !this.#failure;
  }

  lastEpoch(): Epoch {
    return this.#options.isInMemory ? IN_MEMORY : ON_DEMAND;
  }

  nextEpoch(): Epoch {
    return this.isExhausted() ? ON_DEMAND : this.lastEpoch();
  }

  close(request: CloseRequest): undefined {
    const { collection } = this.#options;
    const size = collection?.size();
    if (request.isInner && size !== undefined) {
      this.#limit ??= { count: size + (collection?.countsReadItems ? 0 : this.#count), request };
      return;
    }
    if (request.onTruncate && this.#mayHaveMore()) request.onTruncate();
    this.cancel();
  }

  cancel(): undefined {
    const lastPhase = this.#phase;
    this.#phase = 'ended';
    this.#setOpen(false);
    if (this.#needsReturn) {
      this.#needsReturn = false;
      this.#scope.onCloseAfterInners(() => this.#callReturn(lastPhase));
    }
    this.#wake();
  }

  poll(wake: Wake): Polled<Item> {
    if (!this.#hasValue && (this.#phase === 'idle' || this.#phase === 'unstarted')) {
      if (this.#scope.timeSlice?.shouldYield(wake)) return YIELD;
      const limit = this.#limit;
      if (limit && this.#count >= limit.count) this.close({ onTruncate: limit.request.onTruncate });
      else this.#callNext();
    }
    if (this.#hasValue) {
      const item = this.#value as Item;
      this.#hasValue = false;
      this.#value = undefined;
      return item;
    }
    if (this.#phase === 'ended') return endWith(this.#failure);
    this.#wake = wake;
    return WAIT;
  }

  #mayHaveMore(): boolean {
    const { collection } = this.#options;
    if (this.#phase === 'ended' || this.#phase === 'reading') return this.#phase === 'reading';
    // A built-in iterator such as `map.values()` has no size, but a step of it runs no user code.
    if (collection?.isBuiltIn) return !ask(() => (this.#iterator as Iterator<Item>).next().done);
    return this.#count !== collection?.size();
  }

  #callReturn(lastPhase: Phase): unknown {
    const iterator = this.#iterator;
    const { interrupt, generator } = this.#options;
    if (lastPhase !== 'idle') interrupt?.();
    if (generator)
      return generator.awaitReturn(
        new Promise((resolve) => {
          resolve(iterator.return?.());
        }),
        lastPhase === 'reading' ? this.#step : undefined,
      );
    if (lastPhase !== 'reading') return iterator.return?.();
    // A generator queues `return()` behind a pending read, which may never settle.
    guard(() => iterator.return?.(), noop);
    return undefined;
  }

  #callNext(): void {
    if (this.#phase === 'unstarted') this.#setOpen(this.#needsReturn);
    this.#phase = 'reading';
    this.#wake = noop;
    try {
      const step = this.#iterator.next() as IteratorResult<unknown>;
      if (!this.#options.isSync)
        (this.#step = Promise.resolve(step)).then(this.#onStep, this.#onError);
      else if (step.done || !isThenable(step.value)) this.#onStep(step);
      else (this.#step = Promise.resolve(step.value)).then(this.#onValue, this.#onError);
    } catch (error) {
      this.#needsReturn = false;
      this.#onError(error);
    }
  }

  readonly #onStep = (step: IteratorResult<unknown>): void => {
    if (!isObject(step)) {
      this.#onError(new TypeError('An iterator result must be an object.'));
    } else if (step.done) {
      this.#needsReturn = false;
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
    this.#hasValue = true;
    this.#value = value as Item;
    this.#wake();
  };

  readonly #onError = (error: unknown): void => {
    // A rejected promise among a synchronous iterator's values leaves that iterator open.
    this.#needsReturn &&= this.#options.isSync;
    this.#end({ error });
  };

  #end(failure: Failure | undefined): void {
    if (this.#phase === 'ended') return;
    this.#phase = 'ended';
    this.#failure = failure;
    this.#setOpen(this.#needsReturn);
    this.#options.generator?.onEnd();
    this.#wake();
  }
}

/** A synchronous iterable whose items are all in memory. */
export interface Collection {
  /** The current number of items, or `Infinity` if it is unknown. */
  size(): number;
  /**
   * Whether `size` still counts the items that have been read. A reader may delete those from a
   * set.
   */
  readonly countsReadItems: boolean;
  readonly isBuiltIn: boolean;
}

/** A built-in iterator has a tag such as `Map Iterator`. Generators and iterator helpers do not. */
export function collectionOf(iterable: object, iterator: object): Collection | undefined {
  const counted = (): number | undefined => {
    const { length, size = length } = iterable as { length?: unknown; size?: unknown };
    return Number.isInteger(size) ? (size as number) : undefined;
  };
  const isBuiltIn = / .+ Iterator]$/.test({}.toString.call(iterator));
  if (!isBuiltIn && counted() === undefined) return undefined;
  return { size: () => counted() ?? Infinity, countsReadItems: Array.isArray(iterable), isBuiltIn };
}
