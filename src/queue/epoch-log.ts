import { currentEpoch, type Epoch } from '../core/source-state.js';

/** Records the epoch in which each item of a queue arrived. Usually all have the same epoch. */
export class EpochLog {
  #count = 0;
  #epoch = currentEpoch();
  // The earlier epochs, oldest first. `end` is the value that `#count` had when the epoch ended.
  #earlier: { readonly epoch: Epoch; readonly end: number }[] | undefined;

  /** Records a new item. `buffered` is the number of items that are already in the queue. */
  add(epoch: Epoch, buffered: number): void {
    if (this.#epoch !== epoch) this.#moveOn(epoch, buffered);
    this.#count++;
  }

  /** Returns the epoch of an item. `place` counts back from the newest item, which is 1. */
  epochAt(place: number, buffered: number): Epoch {
    if (!this.#earlier) return this.#epoch;
    this.#forgetRead(buffered);
    for (const { epoch, end } of this.#earlier) if (end > this.#count - place) return epoch;
    return this.#epoch;
  }

  #moveOn(epoch: Epoch, buffered: number): void {
    (this.#earlier ??= []).push({ epoch: this.#epoch, end: this.#count });
    this.#epoch = epoch;
    this.#forgetRead(buffered);
  }

  /** The epoch of the item that was read last is kept, because `lastEpoch()` asks for it. */
  #forgetRead(buffered: number): void {
    while ((this.#earlier?.[0]?.end ?? Infinity) < this.#count - buffered) this.#earlier?.shift();
  }
}
