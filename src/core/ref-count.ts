// Counts the reasons for which a flow is active: it has something open or running, a read is
// waiting, or one of its sources is active.
//
// A flow listens to a signal or a promise only while it is active, and otherwise checks it at the
// next poll. So a long-lived signal does not keep a flow in memory that has only buffered items
// left.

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

  /**
   * Adds or removes one reason. The caller must alternate between the two, starting with `true`.
   */
  count(isOn: boolean): void {
    if (this.#isOver) return;
    this.#reasons += isOn ? 1 : -1;
    if (this.#watchers && this.#reasons === Number(isOn)) {
      // The count is read again for each watcher, because an earlier watcher may end the flow.
      for (const watcher of this.#watchers) watcher(this.#reasons > 0);
    }
  }

  /** Returns a switch for one reason. Setting it to the value that it already has does nothing. */
  newRef(): Ref {
    let wasOn = false;
    return (isOn) => {
      if (isOn !== wasOn) this.count((wasOn = isOn));
    };
  }

  /** Calls `watcher` at once if the flow is active, and at each change. A call may be repeated. */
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
