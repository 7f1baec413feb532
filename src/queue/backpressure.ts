import { isObject } from '../core/check.js';
import { guard, isFunction, noop, runningPromiseOf } from '../core/functions.js';
import type { Timer } from '../core/timer.js';
import type { Marks, Pausable } from './options.js';
import type { Queue } from './queue.js';

/** The functions with which one queue pauses and resumes its source. */
export interface PauseControl extends Pausable {
  /** Controls with the same key pause the same thing, so only one of them needs to do it. */
  readonly key: unknown;
  /** Whether anyone has paused the source, or `undefined` if the source does not expose that. */
  isPaused?(): boolean | undefined;
  /** Calls `recheck` whenever someone else may have resumed the source. */
  watch?(recheck: () => void): void;
  /** Pushes the items that the pause has left inside the source into the queue. */
  flush?(): void;
}

export const isPausable = (value: unknown): value is Pausable =>
  isObject(value) && isFunction(value.pause) && isFunction(value.resume);

/** A user's pair may control something that outlives the source, so it is always resumed. */
export const controlFromPair = (pair: Pausable): PauseControl => ({
  // eslint-disable-next-line @typescript-eslint/unbound-method -- a key, never called
  key: pair.pause,
  pause: () => pair.pause(),
  resume: () => pair.resume(),
});

/** Pauses the source while `queue` is too full, and resumes it when the queue drains or ends. */
export function applyBackpressure(
  queue: Queue<unknown>,
  shared: SharedPause,
  control: PauseControl,
  { high, low }: Marks,
): void {
  let isFull = false;

  const pause = (): unknown => {
    if (!isFull || queue.hasEnded) return;
    // The source is asked each time, because Node resumes a child process's output when it exits.
    if (control.isPaused?.() ?? shared.resumers.has(control.key)) return;
    shared.hasPaused = true;
    if (!shared.resumers.has(control.key)) shared.resumers.set(control.key, () => control.resume());
    return control.pause();
  };

  const markFull = (): void => {
    if (!isFull) {
      isFull = true;
      shared.countFull(1);
      queue.trace('pause');
    }
    queue.guard(pause);
  };

  /** Returns the functions that resume the source, or none if another queue is still full. */
  const markDrained = (): (() => unknown)[] => {
    if (!isFull) return [];
    isFull = false;
    shared.countFull(-1);
    queue.trace('resume');
    if (shared.fullQueues > 0) return [];
    const resumers = [...shared.resumers.values()];
    shared.resumers.clear();
    return resumers;
  };

  queue.onLevel = (size) => {
    if (size >= high) markFull();
    else if (isFull && size <= low) for (const resume of markDrained()) queue.guard(resume);
  };
  // Closing resumes the source, which would lose the items that our pause has left inside it.
  queue.onClosing = () => {
    if (shared.fullQueues === Number(isFull)) control.flush?.();
  };
  queue.scope.onClose(() => {
    for (const resume of markDrained()) {
      // A source that is done may throw when it is resumed. No item is lost, so that is ignored.
      if (queue.reason === 'done') guard(resume, noop);
      else queue.scope.onClose(() => runningPromiseOf(resume()));
    }
  });
  control.watch?.(() => {
    queue.guard(pause);
  });
}

/** The pause of one source, which all queues that it feeds share. */
export class SharedPause {
  /** The functions that undo our pauses, by the `key` of the control that made each pause. */
  readonly resumers = new Map<unknown, () => unknown>();
  /** Whether we have ever paused the source, so that items may have piled up inside it. */
  hasPaused = false;
  /** Whether the source ended during our pause, and so was never resumed. */
  hasEndedPaused = false;
  /** The number of queues that are too full. The source stays paused until this is zero. */
  fullQueues = 0;
  readonly #timers = new Set<Timer>();

  countFull(change: 1 | -1): void {
    const wasFull = this.fullQueues > 0;
    this.fullQueues += change;
    const isFull = this.fullQueues > 0;
    if (isFull !== wasFull) for (const timer of this.#timers) timer.setPaused(isFull);
  }

  /** Suspends `timer` whenever a queue is full, until the returned function is called. */
  addTimer(timer: Timer): () => void {
    timer.setPaused(this.fullQueues > 0);
    this.#timers.add(timer);
    return () => this.#timers.delete(timer);
  }
}

const sharedPauses = /* @__PURE__ */ new WeakMap<object, SharedPause>();

export function sharedPauseOf(source: object): SharedPause {
  let shared = sharedPauses.get(source);
  if (!shared) sharedPauses.set(source, (shared = new SharedPause()));
  return shared;
}
