import type { Timer } from '../core/timer.js';

/** The pause of one source, shared by all the loops over it. */
export class Valve {
  /** How to undo each pause that we made, by the function that made it. */
  readonly owed = new Map<unknown, () => unknown>();
  /** Whether we have ever paused the source, so that items may have piled up inside it. */
  hasPaused = false;
  /** How many loops have no room. */
  holders = 0;
  // The timeouts that stand still while any loop has no room.
  readonly #timers = new Set<Timer>();

  get isHeld(): boolean {
    return this.holders > 0;
  }

  hold(): void {
    if (this.holders++ === 0) this.#tellTimers();
  }

  letGo(): void {
    if (--this.holders === 0) this.#tellTimers();
  }

  /** Has `timer` stand still while the valve is held, until the returned function is called. */
  govern(timer: Timer): () => void {
    timer.hold(this.isHeld);
    this.#timers.add(timer);
    return () => this.#timers.delete(timer);
  }

  #tellTimers(): void {
    for (const timer of this.#timers) timer.hold(this.isHeld);
  }
}

const valves = /* @__PURE__ */ new WeakMap<object, Valve>();

export function valveOf(source: object): Valve {
  let valve = valves.get(source);
  if (!valve) valves.set(source, (valve = new Valve()));
  return valve;
}
