import type { Driver } from '../core/driver.js';
import { isItem, type Polled, type Reader, type Wake } from '../core/reader.js';
import type { AnyEvent } from '../types/items.js';

/**
 * Yields each event's first argument. Unlike `map`, it does not await an argument that is a
 * promise.
 */
export class Payloads implements Reader<unknown> {
  readonly #source: Driver<AnyEvent>;

  constructor(source: Driver<AnyEvent>) {
    this.#source = source;
  }

  get runsNoCallbacks(): boolean | undefined {
    return this.#source.runsNoCallbacks;
  }

  poll(wake: Wake): Polled<unknown> {
    const payload = this.#source.takePayload();
    if (isItem(payload)) return payload;
    const item = this.#source.poll(wake);
    return isItem(item) ? item.args[0] : item;
  }
}
