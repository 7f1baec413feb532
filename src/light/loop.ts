import { LOOP, type AnyLoop } from '../core/brand.js';
import { noop } from '../core/functions.js';
import { asyncDispose, asyncIterator } from '../core/host.js';
import type { AnyEvent } from '../types/items.js';
import type { Loop } from '../types/loop.js';
import type { LightQueue, Select } from './queue.js';

type Result = IteratorResult<unknown, void>;

/** The public face of a queue. With `select`, it yields that function's result for each item. */
export class LightLoop implements Loop<unknown>, AnyLoop {
  readonly #queue: LightQueue<unknown>;
  readonly #select: Select;
  #payloads: LightLoop | undefined;

  constructor(queue: LightQueue<unknown>, select?: Select) {
    this.#queue = queue;
    this.#select = select;
  }

  get [LOOP](): AnyLoop[typeof LOOP] {
    return [this.#queue, this.#select];
  }

  // Vue does not wrap an object with a tag in a proxy, which would break private fields.
  get [Symbol.toStringTag](): string {
    return 'Loop';
  }

  next(): Promise<Result> {
    return this.#queue.next(this.#select);
  }

  async return(value?: unknown): Promise<Result> {
    const exit = this.#queue.cancel();
    // A plain `break` has nothing to wait for, and saves two turns of the microtask queue.
    if (exit) await exit;
    return { value: (value && (await (value as PromiseLike<unknown>))) as undefined, done: true };
  }

  async throw(error?: unknown): Promise<Result> {
    await this.return().catch(noop);
    throw error;
  }

  close(): void {
    this.#queue.end();
  }

  payloads(): LightLoop {
    const select = this.#select;
    return (this.#payloads ??= new LightLoop(
      this.#queue,
      (item) => ((select ? select(item) : item) as AnyEvent).args[0],
    ));
  }

  [asyncIterator](): this {
    return this;
  }

  async [asyncDispose](): Promise<void> {
    await this.return();
  }
}
