import { isThenable } from '../core/functions.js';
import { END, endWith, isItem, WAIT, type Polled, type Reader, type Wake } from '../core/reader.js';

/** Said by `decide` of an item that gives no output. */
export const SKIP: unique symbol = Symbol('skip');

export type Callback<Item, Result = unknown> = (value: Item, index: number) => Result;
/** Turns what a callback gave for an item into output. */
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

/** The body of `map`, `filter` and the like. It waits only where a callback returns a promise. */
export class Transform<Item, Output> implements Reader<Output> {
  readonly #source: Reader<Item>;
  readonly #callback: Callback<Item>;
  readonly #decide: Decide<Item, Output>;
  #count = 0;
  // Set from the time a callback returns a promise until its outcome has been polled.
  #resume: (() => Polled<Output> | typeof SKIP) | undefined;

  constructor(source: Reader<Item>, callback: Callback<Item>, decide: Decide<Item, Output>) {
    this.#source = source;
    this.#callback = callback;
    this.#decide = decide;
  }

  poll(wake: Wake): Polled<Output> {
    const resumed = this.#resume ? this.#resume() : SKIP;
    if (!isSkip(resumed)) return resumed;
    const callback = this.#callback;
    const decide = this.#decide;
    for (;;) {
      const value = this.#source.poll(wake);
      if (!isItem(value)) return value;
      const result = callback(value, this.#count++);
      if (isThenable(result)) return this.#suspend(result, value, wake);
      // Named outright, the usual ones need no call.
      if (decide === keepResult) return result as Output;
      const output =
        decide === keepIf ? keepIf(result, value as Item & Output) : decide(result, value);
      if (!isSkip(output)) return output;
    }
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
