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

/** Stands for an event whose name and `count` arguments are in the list of parts. */
class Header {
  constructor(readonly count: number) {}
}

/** All events with the same number of arguments share one header. */
const headers: Header[] = [];

/**
 * Buffers events compactly. An event with the loop's first name and exactly one argument is stored
 * as that bare argument. In a long backlog, any other event is split into its parts.
 */
export class EventBuffer extends Fifo<unknown> implements ItemBuffer<Event> {
  readonly names: readonly PropertyKey[];
  readonly #firstName: PropertyKey;
  #parts: Fifo<unknown> | undefined;

  constructor(names: readonly PropertyKey[]) {
    super();
    this.names = names;
    this.#firstName = names[0] as PropertyKey;
  }

  /** Returns the form that `push` takes. For the usual event, it allocates nothing. */
  pack(name: PropertyKey, args: unknown[]): unknown {
    return name === this.#firstName && args.length === 1 ? args[0] : new Packed(name, args);
  }

  unpack(packed: unknown): Event {
    return isPacked(packed)
      ? { event: packed.event, args: packed.args }
      : { event: this.#firstName, args: [packed] };
  }

  override push(packed: unknown): void {
    super.push(this.size < SHORT_BACKLOG || !isPacked(packed) ? packed : this.#split(packed));
  }

  override shift(): Event {
    const first = super.shift();
    return this.#parts && first instanceof Header ? this.#join(first) : this.unpack(first);
  }

  /** The inherited method would build each event only to drop it. */
  override clear(): void {
    while (this.size) super.shift();
    this.#parts = undefined;
  }

  #split({ event, args }: Packed): Header {
    const parts = (this.#parts ??= new Fifo());
    parts.push(event);
    for (const arg of args) parts.push(arg);
    return (headers[args.length] ??= new Header(args.length));
  }

  #join({ count }: Header): Event {
    const parts = this.#parts as Fifo<unknown>;
    const event = parts.shift() as PropertyKey;
    const args = new Array<unknown>(count);
    for (let at = 0; at < count; at++) args[at] = parts.shift();
    return { event, args };
  }
}
