import type { Packing } from '../queue/queue.js';

export interface Event {
  event: PropertyKey;
  args: unknown[];
}

/** A `filter` or an `onEmit`, as the run time sees it. */
export type EventCallback = (item: Event) => unknown;

/** The stored form of any event that cannot be stored as a bare argument. */
class Packed {
  constructor(
    readonly event: PropertyKey,
    readonly args: unknown[],
  ) {}
}

/**
 * Stores an event that has the loop's first name and exactly one argument as that bare argument. It
 * then takes 8 bytes in the buffer, in place of about 100.
 */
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
