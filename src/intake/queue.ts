import type { Driver } from '../core/driver.js';
import { OverflowError } from '../core/errors.js';
import { Fifo } from '../core/fifo.js';
import { guard } from '../core/functions.js';
import type { EndReason, IntakeOptions, TraceRecord } from './options.js';
import {
  endWith,
  WAIT,
  type Exit,
  type Failure,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';
import { release, type Cleanup } from '../core/release.js';

/**
 * Where pushed items wait for a reader. It is open, then ended, and never reopens. Ending releases
 * the source at once; the unread items and then the failure can still be polled.
 *
 * The hooks are how options attach. A loop without options pays one comparison for each.
 */
export class Queue<Item> implements Reader<Item> {
  /** Set by a lazy loop: subscribes, at the first poll. */
  start: (() => void) | undefined;
  /** Hears of every item that arrives, kept or not. */
  onArrival: (() => void) | undefined;
  /** Hears of every change in the number of unread items. */
  onLevel: ((unread: number) => void) | undefined;
  /** The driver that reads this queue, if nothing stands between them. */
  driver: Driver<Item> | undefined;
  ended = false;

  readonly #items = new Fifo<unknown>();
  #cleanups: Cleanup[] = [];
  readonly #limit: number;
  readonly #overflow: IntakeOptions['overflow'];
  readonly #trace: IntakeOptions['trace'];
  readonly #unpack: (stored: unknown) => Item;
  #failure: Failure | undefined;
  #exit: Exit;
  // Set only while nothing is unread, so an item that is handed over jumps no line.
  #wake: Wake | undefined;

  /** `unpack` turns what was pushed into what is read, so that a backlog can be kept compactly. */
  constructor(options: IntakeOptions, unpack = (stored: unknown): Item => stored as Item) {
    this.#limit = options.maxBuffered ?? 1e6;
    this.#overflow = options.overflow ?? 'error';
    this.#trace = options.trace;
    this.#unpack = unpack;
  }

  push(stored: unknown): void {
    if (this.ended) return;
    this.onArrival?.();
    if (this.#wake && this.driver?.isWaiting) {
      this.driver.handOver(this.#unpack(stored));
    } else if (this.#items.size < this.#limit) {
      this.#items.push(stored);
      this.#notify();
      this.onLevel?.(this.#items.size);
    } else {
      this.#spill(stored);
    }
  }

  poll(wake: Wake): Polled<Item> {
    const items = this.#items;
    if (items.size === 0) {
      const { start } = this;
      if (start) {
        this.start = undefined;
        start();
        return this.poll(wake);
      }
      if (this.ended) return endWith(this.#failure);
      this.#wake = wake;
      return WAIT;
    }
    const stored = items.shift();
    this.onLevel?.(items.size);
    return this.#unpack(stored);
  }

  /** Only the first ending counts. */
  end(reason: EndReason, failure?: Failure): void {
    if (this.ended) return;
    this.ended = true;
    this.#failure = failure;
    this.start = this.onLevel = undefined;
    if (this.#trace) {
      this.#cleanups.push(() =>
        this.#trace?.({ type: 'end', unread: this.#items.size, reason, ...failure }),
      );
    }
    this.#exit = release(this.#cleanups);
    this.#cleanups = [];
    this.#notify();
  }

  fail(error: unknown): void {
    this.end('error', { error });
  }

  close(): void {
    this.end('close');
  }

  cancel(failure?: Failure): Exit {
    this.#wake = undefined;
    this.end(failure ? 'abort' : 'return', failure);
    this.#items.clear();
    return this.#exit;
  }

  /** Runs `cleanup` when the queue ends, or now if it has. */
  defer(cleanup: Cleanup): void {
    if (this.ended) this.#exit = release([() => this.#exit, cleanup]);
    else this.#cleanups.push(cleanup);
  }

  /** Runs a user's hook. Its failure goes to the reader, and not into the source's `emit`. */
  guard(hook: () => unknown): void {
    guard(hook, (error) => {
      this.fail(error);
    });
  }

  report(type: Exclude<TraceRecord['type'], 'end'>, details?: { item: unknown }): void {
    const trace = this.#trace;
    if (trace) {
      this.guard(() => trace({ type, unread: this.#items.size, ...details } as TraceRecord));
    }
  }

  #spill(stored: unknown): void {
    if (this.#overflow === 'error') {
      this.end('overflow', { error: new OverflowError(this.#limit) });
      return;
    }
    if (this.#overflow === 'drop-oldest') {
      this.#items.push(stored);
      stored = this.#items.shift();
    }
    this.report('drop', { item: this.#unpack(stored) });
  }

  #notify(): void {
    const wake = this.#wake;
    if (!wake) return;
    this.#wake = undefined;
    wake();
  }
}
