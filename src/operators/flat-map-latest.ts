import type { Ref } from '../core/ref-count.js';
import { Attempt, type WorkCallback } from '../core/attempt.js';
import { CLOSE_FOR_FAILURE, type Scope } from '../core/scope.js';
import type { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { flattening, buffering, type SourceState } from '../core/source-state.js';
import { isPromised, openInner, type Opened } from '../iterators/iterable.js';
import {
  END,
  endWith,
  WAIT,
  type Failure,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';
import { ReadAhead, type Receiver } from './read-ahead.js';

/** The call for the newest item, until its iterable has ended. */
interface Call<Output> {
  readonly attempt: Attempt;
  /** Unset until the callback has given it. */
  inner?: Opened<Output>;
}

/** The items of the iterable that `callback` gave for the newest item. They are read on demand. */
export class FlatMapLatest<Item, Output> implements Reader<Output>, Receiver<Item> {
  readonly state: SourceState;
  readonly #source: Driver<Item>;
  readonly #scope: Scope;
  readonly #callback: WorkCallback<Item>;
  readonly #ahead: ReadAhead<Item>;
  // On while there is a call that may heed its signal.
  readonly #setActive: Ref;
  #count = 0;
  #call: Call<Output> | undefined;
  #ending: { readonly failure: Failure | undefined } | undefined;
  #wake: Wake = noop;

  constructor(source: Driver<Item>, scope: Scope, callback: WorkCallback<Item>) {
    this.#source = source;
    this.#scope = scope;
    this.#callback = callback;
    this.#setActive = scope.refs.newRef();
    this.#ahead = new ReadAhead(source, scope, this);
    this.#ahead.wake();
    const outer = buffering(source.state, () => {
      if (this.#ending?.failure) return 'ready';
      return this.#call && !this.#call.inner ? 'gathering' : undefined;
    });
    this.state = flattening(outer, () => this.#call?.inner?.driver.state);
    scope.onRelease(({ abort }) => {
      this.#giveUp(abort?.error);
    });
  }

  poll(wake: Wake): Polled<Output> {
    this.#wake = noop;
    const pending = this.#ahead.catchUp();
    this.#wake = wake;
    const inner = this.#call?.inner;
    if (inner) {
      const item = inner.driver.poll(wake);
      if (item !== END) return item === WAIT ? pending : item;
      // An iterator that was cut short may still be at work.
      if (inner.driver.isTruncated) this.#giveUp();
      this.#call = undefined;
      this.#setActive(false);
      this.#scope.dropInner(inner.source);
    }
    return this.#ending && !this.#call ? endWith(this.#ending.failure) : pending;
  }

  onItem(item: Item): void {
    this.#giveUp();
    if (this.#scope.isReleased) return;
    const call: Call<Output> = (this.#call = { attempt: new Attempt(this.#count++) });
    this.#setActive(true);
    const open = (result: unknown): void => {
      this.#open(call, result);
    };
    const fail = (error: unknown): void => {
      this.#fail(call, error);
    };
    try {
      const callback = this.#callback;
      const result = callback(item, Attempt.contextOf(call.attempt));
      if (isPromised(result)) Promise.resolve(result).then(open).catch(fail);
      else open(result);
    } catch (error) {
      // In a microtask, as for a rejection, so that a newer item of the same burst still drops it.
      Promise.reject(error).catch(fail);
    }
  }

  onEnd(failure: Failure | undefined): void {
    this.#ending ??= { failure };
    if (failure) this.#scope.close(CLOSE_FOR_FAILURE);
    this.#wake();
  }

  #open(call: Call<Output>, result: unknown): void {
    const inner = openInner<Output>(this.#scope, result);
    if (call !== this.#call) {
      this.#scope.dropInner(inner.source);
      return;
    }
    call.inner = inner;
    this.#setActive(call.attempt.signal !== undefined);
    this.#wake();
  }

  #fail(call: Call<Output>, error: unknown): void {
    if (call !== this.#call) return;
    this.#call = undefined;
    this.#setActive(false);
    this.#ending = { failure: { error } };
    this.#scope.cancelSource(this.#source);
    this.#wake();
  }

  #giveUp(reason?: unknown): void {
    const call = this.#call;
    if (!call) return;
    this.#call = undefined;
    Attempt.abort(call.attempt, reason);
    if (call.inner) this.#scope.dropInner(call.inner.source);
  }
}
