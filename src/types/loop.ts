import type { AnyEvent } from './items.js';

/**
 * The async iterator that `emitloop/light` returns. It delivers its buffered items first. If it has
 * failed, the next read rejects with the error, and every read after that is done. Every `Flow` is
 * a `Loop` too, and `from(loop)` turns a loop into a flow.
 *
 * @example
 * ```ts
 * import { iterate, type Loop } from 'emitloop/light';
 *
 * const keys: Loop<KeyboardEvent> = iterate(document, 'keydown').payloads();
 * for await (const { key } of keys) console.log(key);
 * ```
 */
export interface Loop<out T> extends AsyncGenerator<T, void, undefined> {
  /** Reads one item. Several reads may wait at once, and are answered in order. */
  next(): Promise<IteratorResult<T, void>>;
  /**
   * Exits early, as `break` does. It releases the source, drops the buffered items, and ends any
   * waiting reads.
   */
  return(value?: void | PromiseLike<void>): Promise<IteratorResult<T, void>>;
  /** Exits early, as `return` does, and then rejects with `error`. */
  throw(error?: unknown): Promise<IteratorResult<T, void>>;
  /**
   * Stops listening to the source. The buffered items are still delivered, and then the loop ends.
   */
  close(): void;
  /** Yields the first argument of each event. */
  payloads<Item extends AnyEvent>(this: Loop<Item>): Loop<Item['args'][0]>;
  [Symbol.asyncIterator](): this;
  [Symbol.asyncDispose](): Promise<void>;
}
