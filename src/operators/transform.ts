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
export const skip = (): typeof SKIP => SKIP;

/** One operator: its callback, and what turns the callback's result into output. */
interface Step {
  readonly callback: Callback<never>;
  readonly decide: Decide<never, unknown>;
  /** How many items it has been given. */
  count: number;
}

/**
 * The body of every operator that has a callback. It takes one item at a time through its steps,
 * and waits only where a callback returns a promise.
 */
export class Transform<Output> implements Reader<Output> {
  readonly #source: Reader<unknown>;
  readonly #input: Reader<unknown>;
  readonly #steps: readonly Step[];
  // Set from the time a callback returns a promise until its outcome has been polled.
  #resume: (() => unknown) | undefined;
  #resumeAt = 0;

  /**
   * `earlier` is the unread transform that `source` drives, if any. Its steps are then run from
   * here, which halves the cost of a chain; `source` is still what is closed and cancelled.
   */
  constructor(
    source: Reader<unknown>,
    callback: Step['callback'],
    decide: Decide<never, Output>,
    earlier?: Transform<unknown>,
  ) {
    const step = { callback, decide, count: 0 };
    const fuses = earlier && earlier.#steps[0]?.count === 0;
    this.#source = source;
    this.#input = fuses ? earlier.#input : source;
    this.#steps = fuses ? [...earlier.#steps, step] : [step];
  }

  poll(wake: Wake): Polled<Output> {
    const steps = this.#steps;
    for (;;) {
      let at = this.#resumeAt;
      let value = this.#resume ? this.#resume() : this.#input.poll(wake);
      for (; typeof value !== 'symbol' || (value !== SKIP && isItem(value)); at++) {
        if (at === steps.length) return value as Output;
        const step = steps[at] as Step;
        const { callback, decide } = step;
        const result = callback(value as never, step.count++);
        if (isThenable(result)) return this.#suspend(result, value, at, wake);
        // Named outright, the usual ones need no call.
        if (decide === keepResult) value = result;
        else if (decide === keepIf) value = keepIf(result, value);
        else value = decide === skip ? SKIP : decide(result, value as never);
      }
      if (value !== SKIP) return value as Polled<never>;
    }
  }

  close(): void {
    this.#source.close();
  }

  cancel(): Exit {
    return this.#source.cancel();
  }

  #suspend(promise: PromiseLike<unknown>, value: unknown, at: number, wake: Wake): typeof WAIT {
    this.#resume = () => WAIT;
    this.#resumeAt = at + 1;
    Promise.resolve(promise).then(
      (result) => {
        this.#resume = () => {
          this.#resume = undefined;
          this.#resumeAt = 0;
          return (this.#steps[at] as Step).decide(result, value as never);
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
