import { EARLY_EXIT, type Scope } from '../core/scope.js';
import { END, isItem, type Reader } from '../core/reader.js';

/**
 * Yields the first `count` items. The source is released with the last one, not at the next read.
 */
export function take<Item>(source: Reader<Item>, scope: Scope, count: number): Reader<Item> {
  if (count === 0) scope.release(EARLY_EXIT);
  return {
    poll(wake) {
      if (count === 0) return END;
      const item = source.poll(wake);
      if (isItem(item) && --count === 0) scope.release(EARLY_EXIT);
      return item;
    },
  };
}
