// The rule for sharing.
//
//   What the source has received belongs to the loops that there were at that moment.
//
// So each loop has a span of moments, and an item goes to those whose span holds its own.

import type { Switch } from '../core/ref-count.js';
import type { Closing } from '../core/closing.js';
import { Fifo } from '../core/fifo.js';
import { AT_HAND, moments, ON_DEMAND, type Moment, type Origin } from '../core/source-state.js';
import type { Queue } from '../queue/queue.js';

export interface Seat<Item> {
  readonly queue: Queue<Item>;
  /** The loop is active while the source is. */
  readonly setActive: Switch;
  /** Set if it started before the source was subscribed. */
  readonly markReady: (() => void) | undefined;
  readonly from: Moment;
  until: Moment;
}

/** The loops of one share, and what is whose. */
export class Audience<Item> {
  readonly seats = new Set<Seat<Item>>();
  /** Those whose replay is not known yet, because older items are still on their way. Oldest first. */
  readonly joining = new Set<Seat<Item>>();
  /** Those that have closed, and wait for what is theirs. Oldest first. */
  readonly closing = new Map<Seat<Item>, Closing>();
  readonly #origin: Origin;
  readonly #replay: number;
  readonly #history = new Fifo<Item>();
  // What has this moment or a later one is everyone's: it was asked for, or stems from older items.
  #sourceClosedAt = AT_HAND;

  constructor(origin: Origin, replay: number) {
    this.#origin = origin;
    this.#replay = replay;
  }

  /** No loop wants anything that the source has yet to receive. */
  get haveAllClosed(): boolean {
    return this.closing.size === this.seats.size;
  }

  add(seat: Seat<Item>): void {
    this.seats.add(seat);
    this.joining.add(seat);
  }

  close(seat: Seat<Item>, closing: Closing): void {
    if (!this.closing.has(seat)) seat.until = ++moments.now;
    this.closing.set(seat, closing);
  }

  noteSourceClosed(): void {
    this.#sourceClosedAt = Math.min(this.#sourceClosedAt, ++moments.now);
  }

  remove(seat: Seat<Item>): void {
    for (const list of [this.seats, this.joining, this.closing]) list.delete(seat);
  }

  /** Hands out the item that the source gave last, and gives whether a loop was waiting for it. */
  deliver(item: Item): boolean {
    const moment = this.#origin.latest();
    const isForAll = moment >= this.#sourceClosedAt;
    if (this.joining.size > 0) this.admit(moment);
    this.#history.push(item);
    if (this.#history.size > this.#replay) this.#history.shift();
    let wasAwaited = false;
    for (const { queue, from, until } of this.seats) {
      if (!isForAll && (moment < from || moment >= until)) continue;
      wasAwaited ||= queue.isAwaited;
      queue.push(item, moment);
    }
    return wasAwaited;
  }

  /** Gives their replay to the loops that started by `moment`. */
  admit(moment = ON_DEMAND): void {
    for (const seat of this.joining) {
      if (seat.from > moment) return;
      this.joining.delete(seat);
      for (const item of this.#history.toArray()) seat.queue.push(item);
    }
  }

  /** Admits and ends the loops that have nothing more to wait for. */
  review(): void {
    if (this.joining.size + this.closing.size === 0) return;
    const oldest = this.#origin.oldest();
    this.admit(oldest);
    // The source has then been closed, and they end with it.
    if (this.haveAllClosed) return;
    for (const [seat, { isInner, onCut }] of this.closing) {
      if (seat.until > oldest) return;
      if (isInner && oldest === AT_HAND) continue;
      if (!this.#origin.isLive() && !this.#origin.isSpent()) onCut?.();
      seat.queue.close();
    }
  }
}
