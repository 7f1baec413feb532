import { Fifo } from '../core/fifo.js';
import type { ItemBuffer } from '../queue/queue.js';

export interface Event {
  event: PropertyKey;
  args: unknown[];
}

/** A `filter` or an `onEmit`, as the run time sees it. */
export type EventCallback = (item: Event) => unknown;

/** The packed form of an event that is more than a bare argument. No user can emit one. */
class Packed {
  constructor(
    readonly event: PropertyKey,
    readonly args: unknown[],
  ) {}
}

const isPacked = (slot: unknown): slot is Packed =>
  typeof slot === 'object' && slot instanceof Packed;

/**
 * In a backlog of up to this many events, the objects are read while they are young, and are faster
 * than copying. In a longer one, they take three times the memory and twice the time.
 */
const SHORT_BACKLOG = 1024;

/** Says that the next slots hold an event's name and `count` arguments. */
class Header {
  constructor(readonly count: number) {}
}

/** All events with the same number of arguments share one header. */
const headers: Header[] = [];

/**
 * Buffers events compactly. An event with the loop's first name and exactly one argument is stored
 * as that bare argument. In a long backlog, any other event is spread over several slots.
 */
export class EventBuffer implements ItemBuffer<Event> {
  size = 0;
  readonly names: readonly PropertyKey[];
  readonly #slots = new Fifo<unknown>();

  constructor(names: readonly PropertyKey[]) {
    this.names = names;
  }

  /** Returns the form that `push` takes. For the usual event, it allocates nothing. */
  pack(name: PropertyKey, args: unknown[]): unknown {
    return args.length === 1 && name === this.names[0] ? args[0] : new Packed(name, args);
  }

  unpack(packed: unknown): Event {
    return isPacked(packed)
      ? { event: packed.event, args: packed.args }
      : { event: this.names[0] as PropertyKey, args: [packed] };
  }

  push(packed: unknown): void {
    const slots = this.#slots;
    if (this.size++ < SHORT_BACKLOG || !isPacked(packed)) {
      slots.push(packed);
      return;
    }
    slots.push((headers[packed.args.length] ??= new Header(packed.args.length)));
    slots.push(packed.event);
    for (const arg of packed.args) slots.push(arg);
  }

  shift(): Event {
    const slots = this.#slots;
    const first = slots.shift();
    this.size--;
    if (typeof first !== 'object' || !(first instanceof Header)) return this.unpack(first);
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
