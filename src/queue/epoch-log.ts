import { moments, type Moment } from '../core/source-state.js';

/** When each of a queue's items was received. Nearly always, all came at one moment. */
export class Receipts {
  #count = 0;
  #moment = moments.now;
  // The moments before that one, oldest first, each with the count at which it was over.
  #earlier: { readonly moment: Moment; readonly end: number }[] | undefined;

  /** Notes an item that joins `unread` others. */
  add(moment: Moment, unread: number): void {
    if (this.#moment !== moment) this.#moveOn(moment, unread);
    this.#count++;
  }

  /** The moment of the item that is `place`th from the newest, from 1. */
  momentAt(place: number, unread: number): Moment {
    if (!this.#earlier) return this.#moment;
    this.#forgetRead(unread);
    for (const { moment, end } of this.#earlier) if (end > this.#count - place) return moment;
    return this.#moment;
  }

  #moveOn(moment: Moment, unread: number): void {
    (this.#earlier ??= []).push({ moment: this.#moment, end: this.#count });
    this.#moment = moment;
    this.#forgetRead(unread);
  }

  /** The item that was read last may still be asked about. */
  #forgetRead(unread: number): void {
    while ((this.#earlier?.[0]?.end ?? Infinity) < this.#count - unread) this.#earlier?.shift();
  }
}
