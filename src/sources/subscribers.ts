// An item belongs to the loops that existed when the source received it, however late it comes out
// of the stages in between. So each loop has a range of epochs, and gets the items in that range.

import type { Ref } from '../core/ref-count.js';
import type { CloseRequest } from '../core/scope.js';
import { Fifo, itemsOf } from '../core/fifo.js';
import {
  IN_MEMORY,
  advanceEpoch,
  ON_DEMAND,
  type Epoch,
  type SourceState,
} from '../core/source-state.js';
import type { Queue } from '../queue/queue.js';

export interface Subscriber<Item> {
  readonly queue: Queue<Item>;
  /** The loop is active while the source is. */
  readonly setActive: Ref;
  /** Set if the loop started before the source was subscribed. */
  readonly markReady: (() => void) | undefined;
  readonly from: Epoch;
  until: Epoch;
}

/** The loops of one `share`. It decides which of them receive each item. */
export class Subscribers<Item> {
  readonly all = new Set<Subscriber<Item>>();
  /**
   * The loops whose replay is not known yet, because older items are still coming. Oldest first.
   */
  readonly joining = new Set<Subscriber<Item>>();
  /** The loops that have closed, and are waiting for their remaining items. Oldest first. */
  readonly closing = new Map<Subscriber<Item>, CloseRequest>();
  readonly #state: SourceState;
  readonly #replay: number;
  readonly #history = new Fifo<Item>();
  // An item whose epoch is at least this one goes to every loop. It was produced on demand, or
  // after the source was closed.
  #sourceClosedAt = IN_MEMORY;

  constructor(state: SourceState, replay: number) {
    this.#state = state;
    this.#replay = replay;
  }

  /** Whether no loop wants the items that the source has yet to receive. */
  get haveAllClosed(): boolean {
    return this.closing.size === this.all.size;
  }

  add(subscriber: Subscriber<Item>): void {
    this.all.add(subscriber);
    this.joining.add(subscriber);
  }

  close(subscriber: Subscriber<Item>, closing: CloseRequest): void {
    if (!this.closing.has(subscriber)) subscriber.until = advanceEpoch();
    this.closing.set(subscriber, closing);
  }

  noteSourceClosed(): void {
    this.#sourceClosedAt = Math.min(this.#sourceClosedAt, advanceEpoch());
  }

  remove(subscriber: Subscriber<Item>): void {
    for (const list of [this.all, this.joining, this.closing]) list.delete(subscriber);
  }

  /** Delivers the item that was polled last. Returns whether a loop was waiting for it. */
  deliver(item: Item): boolean {
    const range = this.#state.lastRange?.();
    const epoch = range ? range[0] : this.#state.lastEpoch();
    const joinedBy = range ? range[1] : epoch;
    const isForAll = epoch >= this.#sourceClosedAt;
    if (this.joining.size > 0) this.admit(joinedBy);
    this.#history.push(item);
    if (this.#history.size > this.#replay) this.#history.shift();
    let wasAwaited = false;
    for (const { queue, from, until } of this.all) {
      if (!isForAll && (joinedBy < from || epoch >= until)) continue;
      wasAwaited ||= queue.isAwaited;
      queue.push(item, Math.max(epoch, from));
    }
    return wasAwaited;
  }

  /** Sends the replay to the loops that had started by `epoch`. */
  admit(epoch = ON_DEMAND): void {
    for (const subscriber of this.joining) {
      if (subscriber.from > epoch) return;
      this.joining.delete(subscriber);
      for (const item of itemsOf(this.#history)) subscriber.queue.push(item);
    }
  }

  /** Admits the joining loops and ends the closing loops that have nothing more to wait for. */
  review(): void {
    if (this.joining.size + this.closing.size === 0) return;
    const nextEpoch = this.#state.nextEpoch();
    this.admit(nextEpoch);
    // If all have closed, the source has been closed too, and they end when it does.
    if (this.haveAllClosed) return;
    for (const [subscriber, { isInner, onTruncate }] of this.closing) {
      if (subscriber.until > nextEpoch) return;
      if (isInner && nextEpoch === IN_MEMORY) continue;
      if (!this.#state.isLive() && !this.#state.isExhausted()) onTruncate?.();
      subscriber.queue.close();
    }
  }
}
