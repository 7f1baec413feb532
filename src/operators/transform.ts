import type { Driver } from '../core/driver.js';
import { isThenable } from '../core/functions.js';
import { buffering, type SourceState } from '../core/source-state.js';
import {
  END,
  endWith,
  isItem,
  WAIT,
  type Polled,
  type Reader,
  type DrainStatus,
  type DrainTarget,
  type Wake,
} from '../core/reader.js';

/** `decide` returns this for an item that produces no output. */
export const SKIP: unique symbol = Symbol('skip');

export type Callback<Item, Result = unknown> = (value: Item, index: number) => Result;
/** Turns the callback's result for an item into the output. */
export type Decide<Item, Output> = (
  result: unknown,
  value: Item,
) => Output | typeof SKIP | typeof END;

export const isSkip = (output: unknown): output is typeof SKIP =>
  typeof output === 'symbol' && output === SKIP;

export const keepResult = (result: unknown): unknown => result;
export const keepIf = <Item>(passes: unknown, value: Item): Item | typeof SKIP =>
  passes ? value : SKIP;
export const skip = (): typeof SKIP => SKIP;

/** Implements `map`, `filter` and `takeWhile`. It waits only when a callback returns a promise. */
export class Transform<Item, Output> implements Reader<Output>, DrainTarget<Item> {
  readonly state: SourceState;
  readonly #source: Driver<Item>;
  readonly #callback: Callback<Item>;
  readonly #decide: Decide<Item, Output>;
  #count = 0;
  // The next result of `poll`, when a callback's promise is pending or a drain had to stop.
  #resume: (() => Polled<Output> | typeof SKIP) | undefined;
  // These belong to the latest call of `drain`.
  #target!: DrainTarget<Output>;
  #status!: DrainStatus;

  constructor(source: Driver<Item>, callback: Callback<Item>, decide: Decide<Item, Output>) {
    this.#source = source;
    this.#callback = callback;
    this.#decide = decide;
    this.state = buffering(source.state, () => this.#resume && 'ready');
  }

  poll(wake: Wake): Polled<Output> {
    let output = this.#resume ? this.#resume() : SKIP;
    while (isSkip(output)) {
      const value = this.#source.poll(wake);
      output = isItem(value) ? this.#apply(value, wake) : value;
    }
    return output;
  }

  drain(target: DrainTarget<Output>, status: DrainStatus): void {
    this.#target = target;
    this.#status = status;
    if (!this.#resume) this.#source.drain(this);
  }

  take(value: Item): boolean {
    const status = this.#status;
    let output: Polled<Output> | typeof SKIP;
    try {
      output = this.#apply(value, status.wake);
    } catch (error) {
      this.#resume = () => endWith({ error });
      return false;
    }
    if (isSkip(output)) return status.canContinue;
    if (isItem(output))
      return !status.hasStopped && this.#target.take(output) && status.canContinue;
    if (output === END) this.#resume = () => END;
    return false;
  }

  #apply(value: Item, wake: Wake): Polled<Output> | typeof SKIP {
    const callback = this.#callback;
    const decide = this.#decide;
    const result = callback(value, this.#count++);
    if (isThenable(result)) return this.#suspend(result, value, wake);
    // Comparing with the two common functions saves a call for each item.
    if (decide === keepResult) return result as Output;
    return decide === keepIf ? keepIf(result, value as Item & Output) : decide(result, value);
  }

  #suspend(promise: PromiseLike<unknown>, value: Item, wake: Wake): typeof WAIT {
    this.#resume = () => WAIT;
    Promise.resolve(promise).then(
      (result) => {
        this.#resume = () => {
          this.#resume = undefined;
          return this.#decide(result, value);
        };
        wake();
      },
      (error: unknown) => {
        this.#resume = () => endWith({ error });
        wake();
      },
    );
    return WAIT;
  }
}
