import type { Ref } from '../core/ref-count.js';
import { Attempt, type WorkCallback } from '../core/attempt.js';
import { CLOSE_FOR_FAILURE, type Scope } from '../core/scope.js';
import type { Driver } from '../core/driver.js';
import { noop } from '../core/functions.js';
import { flattening, buffering, keepingNewest, type SourceState } from '../core/source-state.js';
import { isPromised, openInner, type Opened } from '../iterators/iterable.js';
import {
  END,
  endWith,
  WAIT,
  type Failure,
  type Outcome,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';
import { ReadAhead, type Receiver } from './read-ahead.js';

/** The callback's call for the newest item. It lasts until its iterable has ended. */
interface LatestCall<Output> {
  readonly attempt: Attempt;
  /** This is unset until the callback has returned the iterable. */
  inner?: Opened<Output>;
}

/**
 * Yields the items of the iterable that `callback` returned for the newest item, reading on demand.
 */
export class FlatMapLatest<Item, Output> implements Reader<Output>, Receiver<Item> {
  readonly state: SourceState;
  readonly #source: Driver<Item>;
  readonly #scope: Scope;
  readonly #callback: WorkCallback<Item>;
  readonly #ahead: ReadAhead<Item>;
  // The flow is active while a call may be listening to its signal.
  readonly #setActive: Ref;
  #count = 0;
  #call: LatestCall<Output> | undefined;
  #outcome: Outcome | undefined;
  #wake: Wake = noop;

  constructor(source: Driver<Item>, scope: Scope, callback: WorkCallback<Item>) {
    this.#source = source;
    this.#scope = scope;
    this.#callback = callback;
    this.#setActive = scope.refs.newRef();
    this.#ahead = new ReadAhead(source, scope, this);
    this.#ahead.wake();
    const outer = buffering(source.state, () => {
      if (this.#outcome?.failure) return 'ready';
      return this.#call && !this.#call.inner ? 'gathering' : undefined;
    });
    this.state = flattening(keepingNewest(outer), () => this.#call?.inner?.driver.state);
    scope.onRelease(({ abort }) => {
      this.#abortCall(abort?.error);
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
      // An iterator that a close has stopped may still be working, so its signal must abort.
      if (inner.driver.isTruncated) this.#abortCall();
      this.#call = undefined;
      this.#setActive(false);
      this.#scope.dropInner(inner.source);
    }
    return this.#outcome && !this.#call ? endWith(this.#outcome.failure) : pending;
  }

  onItem(item: Item): void {
    this.#abortCall();
    if (this.#scope.isReleased) return;
    const call: LatestCall<Output> = (this.#call = { attempt: new Attempt(this.#count++) });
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
      // The error is handled in a microtask, like a rejection, so a newer item of the burst still
      // drops it.
      Promise.reject(error).catch(fail);
    }
  }

  onEnd(failure: Failure | undefined): void {
    this.#outcome ??= { failure };
    if (failure) this.#scope.close(CLOSE_FOR_FAILURE);
    this.#wake();
  }

  #open(call: LatestCall<Output>, result: unknown): void {
    const inner = openInner<Output>(this.#scope, result);
    if (call !== this.#call) {
      this.#scope.dropInner(inner.source);
      return;
    }
    call.inner = inner;
    this.#setActive(call.attempt.signal !== undefined);
    this.#wake();
  }

  #fail(call: LatestCall<Output>, error: unknown): void {
    if (call !== this.#call) return;
    this.#call = undefined;
    this.#setActive(false);
    this.#outcome = { failure: { error } };
    this.#scope.cancelSource(this.#source);
    this.#wake();
  }

  #abortCall(reason?: unknown): void {
    const call = this.#call;
    if (!call) return;
    this.#call = undefined;
    Attempt.abort(call.attempt, reason);
    if (call.inner) this.#scope.dropInner(call.inner.source);
  }
}
