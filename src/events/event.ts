import { Fifo } from '../core/fifo.js';
import type { ItemBuffer } from '../queue/queue.js';

export interface Event {
  event: PropertyKey;
  args: unknown[];
}

/** A `filter` or an `onEmit`, as the run time sees it. */
export type EventCallback = (item: Event) => unknown;

/** Says that the next slots hold an event's name and `count` arguments. No user can emit one. */
class Header {
  constructor(readonly count: number) {}
}

/** All events with the same number of arguments share one header. */
const headers: Header[] = [];

/**
 * Buffers events in the slots of a list, with no object for each. An event with the loop's first
 * name and exactly one argument takes one slot. Any other takes two, and one for each argument.
 */
export class EventBuffer implements ItemBuffer<Event> {
  size = 0;
  readonly names: readonly PropertyKey[];
  readonly #slots = new Fifo<unknown>();

  constructor(names: readonly PropertyKey[]) {
    this.names = names;
  }

  push({ event, args }: Event): void {
    const slots = this.#slots;
    const count = args.length;
    this.size++;
    if (count === 1 && event === this.names[0]) {
      slots.push(args[0]);
      return;
    }
    slots.push((headers[count] ??= new Header(count)));
    slots.push(event);
    for (let at = 0; at < count; at++) slots.push(args[at]);
  }

  shift(): Event {
    const slots = this.#slots;
    const first = slots.shift();
    this.size--;
    if (!isHeader(first)) return { event: this.names[0] as PropertyKey, args: [first] };
    const event = slots.shift() as PropertyKey;
    const args = new Array<unknown>(first.count);
    for (let at = 0; at < first.count; at++) args[at] = slots.shift();
    return { event, args };
  }

  clear(): void {
    this.size = 0;
    this.#slots.clear();
  }
}

const isHeader = (slot: unknown): slot is Header =>
  typeof slot === 'object' && slot instanceof Header;
