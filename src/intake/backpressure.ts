import { isObject, refuse } from '../core/check.js';
import type { Clock } from '../core/clock.js';
import { isFunction } from '../core/functions.js';
import type { BufferOptions, Pausable } from './options.js';
import type { Queue } from './queue.js';
import { release } from '../core/release.js';

/** The pause of one source, shared by all the loops over it. */
export interface Valve {
  /** The loops that have no room. */
  readonly holders: Set<unknown>;
  /** What we paused and must resume, by its `pause` function. */
  readonly paused: Map<unknown, Pausable>;
  /** The timeouts that stand still while any loop has no room. */
  readonly clocks: Set<Clock>;
}

/** What a loop needs in order to hold its source back. */
export interface Brake {
  readonly controls: Pausable;
  /** Whether the source is paused now, by anyone; `undefined` if it does not say. */
  isPaused?: (() => unknown) | undefined;
  hasEnded?: (() => unknown) | undefined;
}

export type Marks = readonly [high: number, low: number];

const valves = /* @__PURE__ */ new WeakMap<object, Valve>();

export function valveOf(source: object): Valve {
  const valve = valves.get(source) ?? { holders: new Set(), paused: new Map(), clocks: new Set() };
  valves.set(source, valve);
  return valve;
}

export const isPausable = (value: unknown): value is Pausable =>
  isObject(value) && isFunction(value.pause) && isFunction(value.resume);

export function marksOf(options: BufferOptions, usualHigh = 1024): Marks {
  const { maxBuffered = usualHigh, overflow = 'error' } = options;
  // A source that can be paused should be, before a small `maxBuffered` fails its loop.
  const high =
    options.highWaterMark ?? Math.min(usualHigh, overflow === 'error' ? maxBuffered : usualHigh);
  const low = options.lowWaterMark ?? high >> 2;
  if (low >= high) refuse('lowWaterMark', `below "highWaterMark" (${high})`, low, RangeError);
  return [high, low];
}

/** Pauses the source while `queue` is too full, and lets go of it when the queue ends. */
export function applyBackpressure(
  queue: Queue<unknown>,
  { holders, paused, clocks }: Valve,
  { controls, isPaused, hasEnded }: Brake,
  [high, low]: Marks,
): void {
  let isHolding = false;

  const turn = (hold: boolean): void => {
    isHolding = hold;
    if (hold) holders.add(queue);
    else holders.delete(queue);
    for (const clock of clocks) clock.hold(holders.size > 0);
    queue.report(hold ? 'pause' : 'resume');
  };

  const hold = (): unknown => {
    if (!isHolding) turn(true);
    if (queue.ended || hasEnded?.()) return;
    // Asked anew for each item: Node resumes a child's output at its exit, whoever paused it.
    const state = isPaused?.();
    // eslint-disable-next-line @typescript-eslint/unbound-method -- a key, never called
    const key = controls.pause;
    if (typeof state === 'boolean' ? state : paused.has(key)) return;
    paused.set(key, controls);
    return controls.pause();
  };

  const letGo = (): unknown => {
    if (!isHolding) return;
    turn(false);
    if (holders.size > 0) return;
    const owed = [...paused.values()];
    paused.clear();
    return hasEnded?.() ? undefined : release(owed.map((each) => () => each.resume()));
  };

  queue.onLevel = (unread) => {
    if (unread >= high) queue.guard(hold);
    else if (isHolding && unread <= low) queue.guard(letGo);
  };
  queue.defer(letGo);
}
