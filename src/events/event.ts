import type { Packing } from '../queue/queue.js';

export interface Event {
  event: PropertyKey;
  args: unknown[];
}

/** An unread event, other than a lone argument of the loop's first name. */
class Packed {
  constructor(
    readonly event: PropertyKey,
    readonly args: unknown[],
  ) {}
}

/** The usual event is stored as its bare argument: 8 bytes in a backlog, in place of about 100. */
export class EventPacking implements Packing<Event> {
  readonly names: readonly PropertyKey[];
  readonly #first: PropertyKey;

  constructor(names: readonly PropertyKey[]) {
    this.names = names;
    this.#first = names[0] as PropertyKey;
  }

  pack(name: PropertyKey, args: unknown[]): unknown {
    return name === this.#first && args.length === 1 ? args[0] : new Packed(name, args);
  }

  payloadOf(stored: unknown): unknown {
    return typeof stored === 'object' && stored instanceof Packed ? stored.args[0] : stored;
  }

  unpack(stored: unknown): Event {
    return typeof stored === 'object' && stored instanceof Packed
      ? { event: stored.event, args: stored.args }
      : { event: this.#first, args: [stored] };
  }
}
