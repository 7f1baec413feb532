import type { Clock } from '../core/clock.js';

/** The pause of one source, shared by all the loops over it. */
export class Valve {
  /** How to undo each pause that we made, by the function that made it. */
  readonly owed = new Map<unknown, () => unknown>();
  /** Whether we have ever paused the source, so that items may have piled up inside it. */
  hasPaused = false;
  /** How many loops have no room. */
  holders = 0;
  // The timeouts that stand still while any loop has no room.
  readonly #clocks = new Set<Clock>();

  get isHeld(): boolean {
    return this.holders > 0;
  }

  hold(): void {
    if (this.holders++ === 0) this.#tellClocks();
  }

  letGo(): void {
    if (--this.holders === 0) this.#tellClocks();
  }

  /** Has `clock` stand still while the valve is held, until the returned function is called. */
  govern(clock: Clock): () => void {
    clock.hold(this.isHeld);
    this.#clocks.add(clock);
    return () => this.#clocks.delete(clock);
  }

  #tellClocks(): void {
    for (const clock of this.#clocks) clock.hold(this.isHeld);
  }
}

const valves = /* @__PURE__ */ new WeakMap<object, Valve>();

export function valveOf(source: object): Valve {
  let valve = valves.get(source);
  if (!valve) valves.set(source, (valve = new Valve()));
  return valve;
}
