import { watchAbort } from '../core/abort.js';
import { isObject, show } from '../core/check.js';
import { Driver } from '../core/driver.js';
import { Fifo } from '../core/fifo.js';
import { noop } from '../core/functions.js';
import { END, endWith, WAIT, type Failure, type Reader, type Wake } from '../core/reader.js';
import { release } from '../core/release.js';
import { Flow } from '../flow/flow.js';
import { aSource, isStreamable, readerFrom, type ItemOf, type Streamable } from './from.js';

interface Input {
  readonly reader: Reader<unknown>;
  /** The key that tags its items, if the sources came in an object. */
  readonly tag: PropertyKey | undefined;
  /** Puts it back in line, if it was told to wait. */
  readonly wake: Wake;
  isWaiting?: boolean;
  unwatch?: () => void;
}

/** In: `{ a: Flow<A>; b: B[] }`. Out: `{ source: 'a'; value: A } | { source: 'b'; value: B }` */
type Tagged<Sources> = Sources extends unknown
  ? {
      [Key in keyof Sources]-?: {
        source: Key extends number ? `${Key}` : Key;
        value: ItemOf<Sources[Key]>;
      };
    }[keyof Sources]
  : never;

function mergeReaders(readers: Reader<unknown>[], tags?: PropertyKey[]): Driver<unknown> {
  // The inputs that may have an item. One that gives an item goes to the back, so none starves.
  const line = new Fifo<Input>();
  let open = readers.length;
  let failure: Failure | undefined;
  let wake: Wake = noop;
  // An input's abort is the whole flow's, but only until that input has ended.
  let aborter: AbortController | undefined;

  const inputs = readers.map((reader, at) => {
    const input: Input = {
      reader,
      tag: tags?.[at],
      wake() {
        if (!input.isWaiting) return;
        input.isWaiting = false;
        line.push(input);
        wake();
      },
    };
    const { signal } = reader;
    if (signal) {
      aborter ??= new AbortController();
      const abort = (): void => aborter?.abort(signal.reason);
      if (signal.aborted) abort();
      else input.unwatch = watchAbort(signal, abort);
    }
    line.push(input);
    return input;
  });

  const close = (): void => {
    for (const { reader } of inputs) reader.close();
  };

  const merged: Reader<unknown> = {
    poll(onReady) {
      wake = noop;
      while (line.size) {
        const input = line.shift();
        try {
          const value = input.reader.poll(input.wake);
          if (value === WAIT) {
            input.isWaiting = true;
          } else if (value === END) {
            open--;
            input.unwatch?.();
          } else {
            line.push(input);
            return tags ? { source: input.tag, value } : value;
          }
        } catch (error) {
          // The others stop listening, and hand over what they hold before the error is thrown.
          failure ??= { error };
          close();
          for (const other of inputs) other.wake();
        }
      }
      wake = onReady;
      return failure || open === 0 ? endWith(failure) : WAIT;
    },
    close,
    cancel: () =>
      release(
        inputs.map((input) => () => {
          input.unwatch?.();
          return input.reader.cancel();
        }),
      ),
  };
  const live = readers.every((reader) => reader.live);
  return new Driver(merged, aborter?.signal, live);
}

/**
 * The items of several sources, as they come. Sources that all have items waiting take turns. It
 * ends when all have ended, and one failure releases the rest.
 *
 * @example
 * ```ts
 * import { merge } from 'emitloop';
 *
 * await merge([1, 2], ['a']).toArray(); // [1, 'a', 2]
 * ```
 */
export function merge<Sources extends readonly Streamable[]>(
  ...sources: Sources
): Flow<ItemOf<Sources[number]>>;
/**
 * The same, with each item tagged by the key of its source.
 *
 * @example
 * ```ts
 * import { merge } from 'emitloop';
 *
 * for await (const { source, value } of merge({ counts: [1, 2], words: ['a'] })) {
 *   if (source === 'words') console.log(value.toUpperCase());
 * }
 * ```
 */
export function merge<Sources extends object & Record<keyof Sources, Streamable>>(
  sources: Sources,
): Flow<Tagged<Sources>>;
export function merge(...sources: unknown[]): Flow<unknown> {
  const [named] = sources;
  let tags: PropertyKey[] | undefined;
  // A promise or a date is a mistake, and not an empty set of sources.
  if (sources.length === 1 && isObject(named) && show(named) === show({})) {
    if (!isStreamable(named)) sources = (tags = Reflect.ownKeys(named)).map((tag) => named[tag]);
  }
  sources.forEach((source, at) => {
    aSource(source, `sources[${String(tags?.[at] ?? at)}]`);
  });
  const readers: Reader<unknown>[] = [];
  try {
    for (const source of sources) readers.push(readerFrom(source as Streamable));
  } catch (error) {
    // A locked stream, say. What we opened is ours to end; a flow that we were given stays usable.
    void release(readers.map((reader, at) => () => sources[at] instanceof Flow || reader.cancel()));
    throw error;
  }
  return Flow.over(mergeReaders(readers, tags));
}
