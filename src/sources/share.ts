import { marksOf } from '../intake/backpressure.js';
import { aCount, checkOptions } from '../core/check.js';
import { Driver, driveUnder } from '../core/driver.js';
import { Fifo } from '../core/fifo.js';
import { bufferRules, type BufferOptions } from '../intake/options.js';
import { Queue } from '../intake/queue.js';
import { END, WAIT, type Failure } from '../core/reader.js';
import { Flow } from '../flow/flow.js';
import { aSource, readerFrom, type Streamable } from './from.js';

export interface ShareOptions extends BufferOptions {
  /**
   * How many of the latest items a new loop gets first; `Infinity` is allowed.
   * @default 0
   */
  replay?: number | undefined;
}

/**
 * What `share` returns: an async iterable on which each loop is a flow of its own.
 *
 * @example
 * ```ts
 * import { from, type Shared } from 'emitloop';
 *
 * const nextTen = (prices: Shared<number>) => from(prices).take(10).toArray();
 * ```
 */
export interface Shared<T> {
  [Symbol.asyncIterator](): Flow<T>;
}

/**
 * One source for several loops. Each gets every item from its start on, and the same ending. The
 * slowest holds the source back, unless `maxBuffered` or `overflow` say what it loses instead. The
 * source is released when the last loop leaves.
 *
 * @example
 * ```ts
 * import { from, share } from 'emitloop';
 *
 * const numbers = share([1, 2, 3]);
 * await Promise.all([from(numbers).toArray(), from(numbers).reduce((a, b) => a + b)]);
 * // [[1, 2, 3], 6]
 * ```
 */
export function share<T>(source: Streamable<T>, options: ShareOptions = {}): Shared<T> {
  aSource(source, 'source');
  checkOptions(options, { replay: aCount, ...bufferRules });
  const { replay = 0, signal, overflow, highWaterMark = Infinity } = options;
  const { maxBuffered = overflow ? 1e6 : Infinity } = options;
  const mayLose = maxBuffered < highWaterMark;
  const [high, low] = marksOf(options, Math.min(16, maxBuffered));
  const reader = readerFrom(source);
  const input = driveUnder(reader, reader, signal);

  const loops = new Set<Queue<T>>();
  const full = new Set<Queue<T>>();
  const history = new Fifo<T>();
  let ending: { failure?: Failure } | undefined;
  let hasStarted = false;
  let isPressing = false;

  // The slowest loop sets the pace, or the fastest if loops may lose items. With no loop at all,
  // only a live source runs on.
  const hasRoom = (): boolean | undefined =>
    loops.size === 0 ? reader.live : full.size < (mayLose ? loops.size : 1);

  const finish = (failure?: Failure): void => {
    ending ??= { failure };
    for (const loop of loops) loop.end('done', failure);
  };

  const pump = (mustTake?: boolean): void => {
    hasStarted = true;
    try {
      for (; !ending && (mustTake || hasRoom()); mustTake = false) {
        const item = input.poll(pump);
        if (item === WAIT) return;
        if (item === END) {
          finish();
          return;
        }
        history.push(item);
        if (history.size > replay) history.shift();
        for (const loop of loops) loop.push(item);
      }
      if (!ending && mayLose && reader.live && !isPressing) void press();
    } catch (error) {
      finish({ error });
    }
  };
  // A live source does not wait even for the fastest loop. But it gives way for a few microtasks, so
  // that a loop which does no I/O loses nothing in a burst.
  const press = async (): Promise<void> => {
    isPressing = true;
    for (let hops = 0; hops < 8; hops++) await Promise.resolve();
    isPressing = false;
    pump(true);
  };
  // Not at once, so that all the loops that start in this tick get the first item.
  queueMicrotask(pump);

  const join = (): Flow<T> => {
    // What a live source gave before now is not for this loop.
    if (hasStarted && reader.live) pump();
    const loop = new Queue<T>({ maxBuffered, overflow });
    loops.add(loop);
    loop.onLevel = (unread) => {
      if (unread >= Math.min(high, maxBuffered)) full.add(loop);
      else if (unread <= low && full.delete(loop)) queueMicrotask(pump);
    };
    loop.defer(() => {
      loops.delete(loop);
      full.delete(loop);
      queueMicrotask(pump);
      return loops.size === 0 ? input.cancel() : undefined;
    });
    for (let left = history.size; left > 0; left--) {
      const item = history.shift();
      history.push(item);
      loop.push(item);
    }
    if (ending) finish(ending.failure);
    queueMicrotask(pump);

    const close = (): void => {
      if (loops.size === 1 && !loop.ended) {
        input.close();
      } else {
        if (reader.live) pump();
        loop.close();
      }
    };
    const own = { poll: loop.poll.bind(loop), close, cancel: loop.cancel.bind(loop) };
    return Flow.over(driveUnder(new Driver(own), reader, signal));
  };

  return { [Symbol.asyncIterator]: join };
}
