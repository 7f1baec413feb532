/** An array of slots for items. Its last slot points to the next chunk. */
type Chunk = unknown[];

/**
 * A first-in, first-out list of linked chunks. Chunks grow from 8 slots to 2,048, so a short-lived
 * loop allocates little, a backlog costs one slot for each item, and nothing is ever copied.
 */
export class Fifo<Item> {
  size = 0;
  // No chunk has holes or starts with numbers, so V8 gives them all one layout.
  #head: Chunk = [null, null, null, null, null, null, null, null];
  #tail = this.#head;
  #readAt = 0;
  #writeAt = 0;

  push(item: Item): void {
    if (this.#writeAt === this.#tail.length - 1) this.#grow();
    this.#tail[this.#writeAt++] = item;
    this.size++;
  }

  peek(): Item | undefined {
    return this.size ? (this.#head[this.#readAt] as Item) : undefined;
  }

  /** Takes the oldest item. The list must not be empty. */
  shift(): Item {
    const head = this.#head;
    let at = this.#readAt;
    const item = head[at] as Item;
    head[at++] = null;
    if (--this.size === 0) {
      at = this.#writeAt = 0;
    } else if (at === head.length - 1) {
      this.#head = head[at] as Chunk;
      at = 0;
    }
    this.#readAt = at;
    return item;
  }

  clear(): void {
    while (this.size) this.shift();
  }

  #grow(): void {
    const length = Math.min(this.#tail.length * 2, 2048);
    this.#tail = this.#tail[this.#writeAt] = [...new Array<unknown>(length)];
    this.#writeAt = 0;
  }
}

/** Returns the items, oldest first, and leaves them in the list. Most bundles do not need this. */
export const itemsOf = <Item>(list: Fifo<Item>): Item[] =>
  Array.from({ length: list.size }, () => {
    const item = list.shift();
    list.push(item);
    return item;
  });
