/** A timer that fires this many milliseconds late was kept waiting by a busy event loop. */
const LATE = 10;

/** A countdown that can stand still. */
export interface Clock {
  /** Counts down from `ms`, in place of any earlier countdown. With no `ms` it is switched off. */
  set(ms?: number): void;
  /** Stands still, or runs on from where it stood. */
  hold(held: boolean): void;
}

export function createClock(onExpiry: () => void): Clock {
  let left = Infinity;
  let due = 0;
  let isHeld = false;
  let timer: ReturnType<typeof setTimeout> | undefined;

  const expire = (): void => {
    // Timers run before I/O. After a long block, what arrived meanwhile gets one turn to count.
    if (performance.now() - due > LATE) timer = setTimeout(onExpiry);
    else onExpiry();
  };
  const set = (ms = Infinity): void => {
    clearTimeout(timer);
    left = ms;
    due = performance.now() + ms;
    if (!isHeld && ms < Infinity) timer = setTimeout(expire, ms);
  };

  return {
    set,
    hold(held) {
      if (held === isHeld) return;
      isHeld = held;
      set(held ? Math.max(due - performance.now(), 0) : left);
    },
  };
}
