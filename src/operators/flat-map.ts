import { Driver } from '../core/driver.js';
import { isThenable } from '../core/functions.js';
import { innerReader } from '../core/iterator-reader.js';
import { END, readerOf, WAIT, type Reader } from '../core/reader.js';
import { release } from '../core/release.js';
import { keepResult, Transform, type Callback } from './transform.js';

/** The items of each iterable that `callback` returns, one iterable after another. */
export function flatMap<Item, Output>(
  source: Reader<Item>,
  callback: Callback<Item>,
): Reader<Output> {
  let inner: Reader<Output> | undefined;
  // An inner flow has an intake of its own to close. Any other iterable counts as received.
  let innerFlow: Reader<Output> | undefined;
  let isClosed = false;
  let isCancelled = false;

  // A flow that the callback makes after the reader has left has subscribed, and nobody else can end it.
  const adopt = (result: unknown): unknown => {
    innerFlow = readerOf(result);
    if (isCancelled) void release([() => innerFlow?.cancel()]);
    else if (isClosed) innerFlow?.close();
    return result;
  };
  const results = new Transform(
    source,
    (value: Item, index) => {
      const result = callback(value, index);
      return isThenable(result) ? result.then(adopt) : adopt(result);
    },
    keepResult,
  );

  return {
    poll(wake) {
      for (;;) {
        const item = inner ? inner.poll(wake) : END;
        if (item !== END) return item;
        if (inner) inner = innerFlow = undefined;
        const result = results.poll(wake);
        if (result === WAIT || result === END) return result;
        inner = innerFlow ?? new Driver(innerReader(result), undefined, false, true);
      }
    },
    close() {
      isClosed = true;
      source.close();
      innerFlow?.close();
    },
    cancel() {
      isCancelled = true;
      return release([() => (inner ?? innerFlow)?.cancel(), () => source.cancel()]);
    },
  };
}
