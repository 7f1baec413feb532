import { isThenable } from '../core/functions.js';
import {
  END,
  endWith,
  isItem,
  WAIT,
  type Exit,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';

/** Said by `decide` of an item that gives no output. */
export const SKIP: unique symbol = Symbol();

export type Callback<Item, Result = unknown> = (value: Item, index: number) => Result;
export type Decide<Item, Output> = (
  result: unknown,
  value: Item,
) => Output | typeof SKIP | typeof END;

export const keepResult = (result: unknown): unknown => result;
export const keepIf = <Item>(passes: unknown, value: Item): Item | typeof SKIP =>
  passes ? value : SKIP;

/**
 * The body of every operator that has a callback. It calls `callback` for one item at a time,
 * waits only if that returns a promise, and lets `decide` turn the result into output.
 */
export class Transform<Item, Output> implements Reader<Output> {
  readonly #source: Reader<Item>;
  readonly #callback: Callback<Item>;
  readonly #decide: Decide<Item, Output>;
  #index = 0;
  // Set from the time a callback returns a promise until its outcome has been polled.
  #resume: (() => Polled<Output> | typeof SKIP) | undefined;

  constructor(source: Reader<Item>, callback: Callback<Item>, decide: Decide<Item, Output>) {
    this.#source = source;
    this.#callback = callback;
    this.#decide = decide;
  }

  poll(wake: Wake): Polled<Output> {
    const callback = this.#callback;
    const decide = this.#decide;
    let output = this.#resume ? this.#resume() : SKIP;
    while (typeof output === 'symbol' && output === SKIP) {
      const value = this.#source.poll(wake);
      if (!isItem(value)) return value;
      const result = callback(value, this.#index++);
      if (isThenable(result)) return this.#suspend(result, value, wake);
      // Named outright, the usual two can be inlined.
      if (decide === keepResult) return result as Output;
      output = decide === keepIf ? (keepIf(result, value) as Output) : decide(result, value);
    }
    return output;
  }

  close(): void {
    this.#source.close();
  }

  cancel(): Exit {
    return this.#source.cancel();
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
