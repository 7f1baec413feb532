// The rule for listening to a signal or a promise.
//
//   A flow listens only while it is active. Otherwise it looks at the next poll.
//
// It is active while it has something open or running, while someone waits on it, or while one of its
// sources is active. So a flow that has only unread items left hangs on nothing, and can be collected.

/** Turns one reason for being active on or off. */
export type Ref = (isOn: boolean) => void;

export class RefCount {
  #reasons = 0;
  #isOver = false;
  #watchers: Ref[] | undefined;

  /** Whether anything depends on the count. If not, a flow may skip counting for each item. */
  get isWatched(): boolean {
    return this.#watchers !== undefined;
  }

  /** For a reason that is turned on and off in turn, starting with on. */
  count(isOn: boolean): void {
    if (this.#isOver) return;
    this.#reasons += isOn ? 1 : -1;
    if (this.#watchers && this.#reasons === Number(isOn)) {
      // One of them may close or end the flow, and so tell the rest something newer.
      for (const watcher of this.#watchers) watcher(this.#reasons > 0);
    }
  }

  /** A reason that may be set to what it is already. */
  newRef(): Ref {
    let wasOn = false;
    return (isOn) => {
      if (isOn !== wasOn) this.count((wasOn = isOn));
    };
  }

  /** Calls `watcher` at each change, maybe twice, and now if the flow is active. */
  watch(watcher: Ref): void {
    if (this.#watchers) this.#watchers.push(watcher);
    else this.#watchers = [watcher];
    if (this.#reasons > 0) watcher(true);
  }

  end(): void {
    const watchers = this.#reasons > 0 ? this.#watchers : undefined;
    this.#isOver = true;
    this.#reasons = 0;
    this.#watchers = undefined;
    if (watchers) for (const watcher of watchers) watcher(false);
  }
}
