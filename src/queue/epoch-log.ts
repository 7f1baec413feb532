import { currentEpoch, type Epoch } from '../core/source-state.js';

/** When each of a queue's items was received. Nearly always, all came at one moment. */
export class EpochLog {
  #count = 0;
  #epoch = currentEpoch();
  // The moments before that one, oldest first, each with the count at which it was over.
  #earlier: { readonly epoch: Epoch; readonly end: number }[] | undefined;

  /** Notes an item that joins `unread` others. */
  add(epoch: Epoch, unread: number): void {
    if (this.#epoch !== epoch) this.#moveOn(epoch, unread);
    this.#count++;
  }

  /** The moment of the item that is `place`th from the newest, from 1. */
  epochAt(place: number, unread: number): Epoch {
    if (!this.#earlier) return this.#epoch;
    this.#forgetRead(unread);
    for (const { epoch, end } of this.#earlier) if (end > this.#count - place) return epoch;
    return this.#epoch;
  }

  #moveOn(epoch: Epoch, unread: number): void {
    (this.#earlier ??= []).push({ epoch: this.#epoch, end: this.#count });
    this.#epoch = epoch;
    this.#forgetRead(unread);
  }

  /** The item that was read last may still be asked about. */
  #forgetRead(unread: number): void {
    while ((this.#earlier?.[0]?.end ?? Infinity) < this.#count - unread) this.#earlier?.shift();
  }
}
