interface Chunk<Item> {
  readonly slots: (Item | undefined)[];
  next: Chunk<Item> | undefined;
}

const chunk = <Item>(length: number): Chunk<Item> => ({
  slots: new Array<Item | undefined>(length),
  next: undefined,
});

/**
 * A first-in, first-out list of linked chunks. They grow from 8 slots to 2,048, so a short-lived
 * loop allocates little, a backlog costs one slot an item, and nothing is ever copied.
 */
export class Fifo<Item> {
  size = 0;
  #head: Chunk<Item> = chunk(8);
  #tail: Chunk<Item> = this.#head;
  #readAt = 0;
  #writeAt = 0;

  push(item: Item): void {
    let tail = this.#tail;
    if (this.#writeAt === tail.slots.length) {
      tail = this.#tail = tail.next = chunk(Math.min(this.#writeAt * 2, 2048));
      this.#writeAt = 0;
    }
    tail.slots[this.#writeAt++] = item;
    this.size++;
  }

  peek(): Item | undefined {
    return this.#head.slots[this.#readAt];
  }

  /** Takes the oldest item. The list must not be empty. */
  shift(): Item {
    const { slots, next } = this.#head;
    const item = slots[this.#readAt] as Item;
    slots[this.#readAt++] = undefined;
    if (--this.size === 0) {
      this.#readAt = this.#writeAt = 0;
    } else if (next && this.#readAt === slots.length) {
      this.#head = next;
      this.#readAt = 0;
    }
    return item;
  }

  clear(): void {
    while (this.size) this.shift();
  }
}
