import { isObject, show } from '../core/check.js';
import { CLOSE_FOR_FAILURE } from '../core/scope.js';
import { Driver } from '../core/driver.js';
import { Fifo } from '../core/fifo.js';
import {
  oldestEpochAmong,
  ON_DEMAND,
  type Epoch,
  type EpochRange,
  type SourceState,
} from '../core/source-state.js';
import {
  END,
  endWith,
  isPending,
  type Pending,
  WAIT,
  YIELD,
  type Failure,
  type Polled,
  type Reader,
  type Wake,
} from '../core/reader.js';
import { soon } from '../core/task.js';
import { Flow } from '../flow/flow.js';
import type { ItemOf, Streamable } from '../types/streamable.js';
import { isStreamable } from './from.js';
import { type Input, openInputs, type Inputs } from './inputs.js';

/** In: `{ a: Flow<A>; b: B[] }`. Out: `{ source: 'a'; value: A } | { source: 'b'; value: B }` */
type Tagged<Sources> = Sources extends unknown
  ? {
      [Key in keyof Sources]-?: {
        source: Key extends number ? `${Key}` : Key;
        value: ItemOf<Sources[Key]>;
      };
    }[keyof Sources]
  : never;

interface Entry {
  readonly input: Input;
  /** The key that tags its items, if the sources were passed in an object. */
  readonly tag: PropertyKey | undefined;
  /** Marks the input as ready to be polled again, if it is waiting. */
  readonly wake: Wake;
  phase: 'pollable' | 'waiting' | 'ended';
}

/**
 * After this many items in a row, an input that waits for a promise gets a microtask to continue.
 */
const FAIR_SHARE = 32;

/** The state of an input that may have more items. */
const stateIfOpen = ({ phase, input: { driver } }: Entry): SourceState | undefined =>
  phase === 'ended' || driver.state.isExhausted() ? undefined : driver.state;

class Merge implements Reader<unknown>, SourceState {
  readonly #opened: Inputs;
  readonly #entries: Entry[];
  // The inputs that may have an item. After each item an input goes to the back, so none starves.
  readonly #pollable = new Fifo<Entry>();
  #open: number;
  // This many of the first entries are known to be exhausted.
  #exhausted = 0;
  // The number of items that were returned while some other input was waiting.
  #overtaken = 0;
  #lastEntry: Entry | undefined;
  #failure: Failure | undefined;
  // This is set only while the reader waits.
  #wake: Wake | undefined;

  constructor(opened: Inputs, tags: readonly PropertyKey[] | undefined) {
    this.#opened = opened;
    this.#entries = opened.inputs.map((input, at) => this.#addEntry(input, tags?.[at]));
    this.#open = this.#entries.length;
    opened.scope.onStopWaiting = () => {
      this.#wake = undefined;
      for (const { input, wake } of this.#entries) {
        input.driver.stopWaiting(wake);
        // The next read has to poll this input again.
        wake();
      }
    };
  }

  get state(): SourceState {
    return this;
  }

  isLive(): boolean {
    return this.#entries.every((entry) => stateIfOpen(entry)?.isLive() !== false);
  }

  isExhausted(): boolean {
    const entries = this.#entries;
    while (this.#exhausted < entries.length && !stateIfOpen(entries[this.#exhausted] as Entry))
      this.#exhausted++;
    return !this.#failure && this.#exhausted === entries.length;
  }

  lastEpoch(): Epoch {
    return this.#lastEntry?.input.driver.state.lastEpoch() ?? ON_DEMAND;
  }

  lastRange(): EpochRange | undefined {
    return this.#lastEntry?.input.driver.state.lastRange?.();
  }

  readonly nextEpoch = oldestEpochAmong(
    () => this.#entries,
    (entry) => stateIfOpen(entry)?.nextEpoch() ?? ON_DEMAND,
  );

  poll(wake: Wake): Polled<unknown> {
    this.#wake = undefined;
    if (this.#overtaken === FAIR_SHARE) {
      this.#overtaken = 0;
      soon(wake);
      return YIELD;
    }
    let pending: Pending = WAIT;
    while (this.#pollable.size > 0) {
      const entry = this.#pollable.shift();
      const value = this.#pollEntry(entry);
      if (isPending(value)) {
        if (value === YIELD) pending = YIELD;
        entry.phase = 'waiting';
      } else if (value === END) {
        entry.phase = 'ended';
        this.#open--;
      } else {
        this.#pollable.push((this.#lastEntry = entry));
        if (this.#pollable.size < this.#open) this.#overtaken++;
        return entry.tag === undefined ? value : { source: entry.tag, value };
      }
    }
    if (this.#failure || this.#open === 0) return endWith(this.#failure);
    this.#overtaken = 0;
    this.#wake = wake;
    return pending;
  }

  #addEntry(input: Input, tag: PropertyKey | undefined): Entry {
    const entry: Entry = {
      input,
      tag,
      phase: 'pollable',
      wake: () => {
        if (entry.phase !== 'waiting') return;
        entry.phase = 'pollable';
        this.#pollable.push(entry);
        const wake = this.#wake;
        this.#wake = undefined;
        wake?.();
      },
    };
    this.#pollable.push(entry);
    return entry;
  }

  #pollEntry(entry: Entry): Polled<unknown> {
    try {
      return entry.input.poll(entry.wake);
    } catch (error) {
      if (!this.#failure) this.#fail(error);
      return END;
    }
  }

  /** The other inputs are closed, and deliver their buffered items before the error is thrown. */
  #fail(error: unknown): void {
    this.#failure = { error };
    this.#opened.scope.close(CLOSE_FOR_FAILURE);
    for (const entry of this.#entries) entry.wake();
  }
}

/**
 * Reads several sources at once. Each source may be anything that `from` accepts. Sources that have
 * buffered items take turns.
 *
 * @returns A flow that yields the items as they arrive, and ends when all the sources have ended.
 * @throws The error of the first source that fails. The other sources are closed, and their
 * buffered items are delivered first.
 *
 * @example
 * ```ts
 * import { merge } from 'emitloop';
 *
 * await merge([1, 2], ['a']).toArray(); // [1, 'a', 2]
 * ```
 */
export function merge<Sources extends readonly Streamable[]>(
  ...sources: Sources
): Flow<ItemOf<Sources[number]>>;
/**
 * Reads the sources in an object at once, and tags each item with the key of its source.
 *
 * @returns A flow of `{ source, value }`, where `source` is the key and `value` is the item.
 *
 * @example
 * ```ts
 * import { merge } from 'emitloop';
 *
 * for await (const { source, value } of merge({ counts: [1, 2], words: ['a'] })) {
 *   if (source === 'words') console.log(value.toUpperCase());
 * }
 * ```
 */
export function merge<Sources extends object & Record<keyof Sources, Streamable>>(
  sources: Sources,
): Flow<Tagged<Sources>>;
export function merge(...sources: unknown[]): Flow<unknown> {
  const [named] = sources;
  let tags: PropertyKey[] | undefined;
  // A promise or a date is a mistake, and must not pass as an object with no sources.
  const isRecord = sources.length === 1 && isObject(named) && show(named) === show({});
  if (isRecord && !isStreamable(named)) {
    tags = Reflect.ownKeys(named);
    sources = tags.map((tag) => named[tag]);
  }
  const opened = openInputs(sources, tags);
  return Flow.over(new Driver(new Merge(opened, tags), opened.scope, opened.signal));
}
