import { isThenable } from '../core/functions.js';
import { END, WAIT, type Polled, type Reader } from '../core/reader.js';

/** Said by `decide` of an item that gives no output. */
export const SKIP: unique symbol = Symbol();

export type Callback<Item, Result = unknown> = (value: Item, index: number) => Result;
export type Decide<Item, Output> = (
  result: unknown,
  value: Item,
) => Output | typeof SKIP | typeof END;

/** A reader that polls in its own way, and leaves closing and cancelling to `source`. */
export const withPoll = <Item>(
  source: Reader<unknown>,
  poll: Reader<Item>['poll'],
): Reader<Item> => ({
  poll,
  close() {
    source.close();
  },
  cancel: () => source.cancel(),
});

/**
 * The body of every operator that has a callback. It calls `callback` for one item at a time,
 * waits only if that returns a promise, and lets `decide` turn the result into output.
 */
export function transform<Item, Output>(
  source: Reader<Item>,
  callback: Callback<Item>,
  decide: Decide<Item, Output>,
): Reader<Output> {
  let index = 0;
  // Set from the time a callback returns a promise until its outcome has been polled.
  let resume: (() => Polled<Output> | typeof SKIP) | undefined;

  const suspend = (promise: PromiseLike<unknown>, value: Item, wake: () => void): void => {
    resume = () => WAIT;
    const settle = (outcome: typeof resume): void => {
      resume = outcome;
      wake();
    };
    Promise.resolve(promise).then(
      (result) => {
        settle(() => {
          resume = undefined;
          return decide(result, value);
        });
      },
      (error: unknown) => {
        settle(() => {
          throw error;
        });
      },
    );
  };

  return withPoll<Output>(source, (wake) => {
    let output = resume ? resume() : SKIP;
    while (output === SKIP) {
      const value = source.poll(wake);
      if (value === WAIT || value === END) return value as Polled<never>;
      const result = callback(value, index++);
      if (isThenable(result)) {
        suspend(result, value, wake);
        return WAIT;
      }
      output = decide(result, value);
    }
    return output;
  });
}

export const keepResult = (result: unknown): unknown => result;
export const keepIf = <Item>(passes: unknown, value: Item): Item | typeof SKIP =>
  passes ? value : SKIP;
