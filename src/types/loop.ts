import type { IfGeneric } from './compare.js';
import type { EmittedByName, EventPayload } from './emitted.js';
import type { AnyEvent } from './items.js';

/**
 * The async iterator that the functions of `emitloop/light` return. Every `Flow` is a `Loop` too,
 * and `from(loop)` turns a loop into a flow.
 *
 * A loop delivers its buffered items first. If it has failed, the next read then rejects with the
 * error. Every read after that returns `{ done: true }`.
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
  /**
   * Reads one item, as `for await` does. Several reads may wait at once, and they are answered in
   * order.
   *
   * @returns A promise of `{ value, done: false }`, or of `{ done: true }` if the loop has ended.
   */
  next(): Promise<IteratorResult<T, void>>;
  /**
   * Exits early, as `break` does. It unsubscribes from the source, drops the buffered items, and
   * ends any waiting reads.
   *
   * @returns A promise that resolves when the cleanup has finished.
   * @throws The error of a cleanup that fails.
   */
  return(value?: void | PromiseLike<void>): Promise<IteratorResult<T, void>>;
  /**
   * Exits early, as `return()` does, and then rejects.
   *
   * @throws The `error` that you passed.
   */
  throw(error?: unknown): Promise<IteratorResult<T, void>>;
  /**
   * Unsubscribes from the source, and keeps the buffered items. The loop yields those items, and
   * then ends with no error.
   */
  close(): void;
  /** Returns a loop that yields the first argument of each event. */
  payloads<Source, Name extends PropertyKey = never>(
    // Only a generic name selects this overload. Its result fits a library's own `Events[Name]`.
    this: Loop<EmittedByName<Source, Name>[Name]> & IfGeneric<Name, unknown, never>,
  ): Loop<EventPayload<Source, Name>>;
  /** Returns a loop that yields the first argument of each event. */
  payloads<Item extends AnyEvent>(this: Loop<Item>): Loop<Item['args'][0]>;
  /** Returns the loop itself, so that `for await` can read it. */
  [Symbol.asyncIterator](): this;
  /** Calls `return()`, so that `await using` unsubscribes at the end of a block. */
  [Symbol.asyncDispose](): Promise<void>;
}
