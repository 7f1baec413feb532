import { END, isItem, type Exit, type Reader } from '../core/reader.js';
import { release } from '../core/release.js';

/** The first `count` items. The source is released with the last of them, not at the next read. */
export function take<Item>(source: Reader<Item>, count: number): Reader<Item> {
  let exit: Exit;
  const cancel = (): Exit => (exit ??= release([() => source.cancel()]));
  if (count === 0) void cancel();
  return {
    poll(wake) {
      if (count === 0) return END;
      const item = source.poll(wake);
      if (isItem(item) && --count === 0) void cancel();
      return item;
    },
    close() {
      source.close();
    },
    cancel,
  };
}
