import type { Timer } from '../core/timer.js';
import { isObject } from '../core/check.js';
import { guard, isFunction, noop, runningPromiseOf } from '../core/functions.js';
import type { Marks, Pausable } from './options.js';
import type { Queue } from './queue.js';

/** How a loop holds its source back. */
export interface Brake extends Pausable {
  /** Brakes with the same key make the same pause, which is then made once. */
  readonly key: unknown;
  /** Whether the source is paused now, by anyone; `undefined` if it does not say. */
  isPaused?(): boolean | undefined;
  /** Has `recheck` called whenever someone else may have resumed the source. */
  watch?(recheck: () => void): void;
  /** Takes in what the pause has left inside the source. */
  flush?(): void;
}

export const isPausable = (value: unknown): value is Pausable =>
  isObject(value) && isFunction(value.pause) && isFunction(value.resume);

/** A user's pair may control something that outlives the source, so it is always resumed. */
export const brakeFromPair = (pair: Pausable): Brake => ({
  // eslint-disable-next-line @typescript-eslint/unbound-method -- a key, never called
  key: pair.pause,
  pause: () => pair.pause(),
  resume: () => pair.resume(),
});

/** Pauses the source while `queue` is too full, and lets go of it when the queue ends. */
export function applyBackpressure(
  queue: Queue<unknown>,
  valve: Valve,
  brake: Brake,
  { high, low }: Marks,
): void {
  let isHolding = false;

  const pause = (): unknown => {
    if (!isHolding || queue.hasEnded) return;
    // Asked anew each time: Node resumes a child's output at its exit, whoever paused it.
    if (brake.isPaused?.() ?? valve.owed.has(brake.key)) return;
    valve.hasPaused = true;
    if (!valve.owed.has(brake.key)) valve.owed.set(brake.key, () => brake.resume());
    return brake.pause();
  };

  const hold = (): void => {
    if (!isHolding) {
      isHolding = true;
      valve.hold();
      queue.report('pause');
    }
    queue.guard(pause);
  };

  /** Gives what is to be resumed. */
  const letGo = (): (() => unknown)[] => {
    if (!isHolding) return [];
    isHolding = false;
    valve.letGo();
    queue.report('resume');
    if (valve.isHeld) return [];
    const owed = [...valve.owed.values()];
    valve.owed.clear();
    return owed;
  };

  queue.onLevel = (unread) => {
    if (unread >= high) hold();
    else if (isHolding && unread <= low) for (const resume of letGo()) queue.guard(resume);
  };
  // Resuming would pour away what a loop with no pause had received by now.
  queue.onClosing = () => {
    if (valve.holders === Number(isHolding)) brake.flush?.();
  };
  queue.scope.onClose(() => {
    for (const resume of letGo()) {
      // A source that has said it is done may refuse, and nothing is lost by that.
      if (queue.reason === 'done') guard(resume, noop);
      else queue.scope.onClose(() => runningPromiseOf(resume()));
    }
  });
  brake.watch?.(() => {
    queue.guard(pause);
  });
}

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
