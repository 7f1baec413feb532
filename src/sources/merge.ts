import { isObject, show } from '../core/check.js';
import { CLOSE_FOR_FAILURE } from '../core/scope.js';
import { Driver } from '../core/driver.js';
import { Fifo } from '../core/fifo.js';
import { ON_DEMAND, type Epoch, type SourceState } from '../core/source-state.js';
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
import { type Member, openSeveral, type Several } from './inputs.js';

/** In: `{ a: Flow<A>; b: B[] }`. Out: `{ source: 'a'; value: A } | { source: 'b'; value: B }` */
type Tagged<Sources> = Sources extends unknown
  ? {
      [Key in keyof Sources]-?: {
        source: Key extends number ? `${Key}` : Key;
        value: ItemOf<Sources[Key]>;
      };
    }[keyof Sources]
  : never;

interface Input {
  readonly member: Member;
  /** The key that tags its items, if the sources came in an object. */
  readonly tag: PropertyKey | undefined;
  /** Puts it back in line, if it is waiting. */
  readonly wake: Wake;
  phase: 'inLine' | 'waiting' | 'ended';
}

/** Items in a row after which an input that waits on a promise gets the microtask that it needs. */
const FAIR_SHARE = 32;

class Merge implements Reader<unknown>, SourceState {
  readonly #several: Several;
  readonly #inputs: Input[];
  // The inputs that may have an item. One that gives an item goes to the back, so none starves.
  readonly #line = new Fifo<Input>();
  #open: number;
  // Items given past an input that waits.
  #overtaken = 0;
  #lastGiver: Input | undefined;
  #failure: Failure | undefined;
  // Set only while the reader waits.
  #wake: Wake | undefined;

  constructor(several: Several, tags: readonly PropertyKey[] | undefined) {
    this.#several = several;
    this.#inputs = several.members.map((member, at) => this.#enlist(member, tags?.[at]));
    this.#open = this.#inputs.length;
  }

  get state(): SourceState {
    return this;
  }

  isLive(): boolean {
    return this.#states().every((state) => state.isLive());
  }

  isExhausted(): boolean {
    return !this.#failure && this.#states().length === 0;
  }

  lastEpoch(): Epoch {
    return this.#lastGiver?.member.driver.state.lastEpoch() ?? ON_DEMAND;
  }

  nextEpoch(): Epoch {
    return this.#states().reduce((least, state) => Math.min(least, state.nextEpoch()), ON_DEMAND);
  }

  poll(wake: Wake): Polled<unknown> {
    this.#wake = undefined;
    if (this.#overtaken === FAIR_SHARE) {
      this.#overtaken = 0;
      soon(wake);
      return YIELD;
    }
    let pending: Pending = WAIT;
    while (this.#line.size > 0) {
      const input = this.#line.shift();
      const value = this.#pollInput(input);
      if (isPending(value)) {
        if (value === YIELD) pending = YIELD;
        input.phase = 'waiting';
      } else if (value === END) {
        input.phase = 'ended';
        this.#open--;
      } else {
        this.#line.push((this.#lastGiver = input));
        if (this.#line.size < this.#open) this.#overtaken++;
        return input.tag === undefined ? value : { source: input.tag, value };
      }
    }
    if (this.#failure || this.#open === 0) return endWith(this.#failure);
    this.#overtaken = 0;
    this.#wake = wake;
    return pending;
  }

  /** Those of the inputs that may have more. */
  #states(): SourceState[] {
    return this.#inputs
      .filter(({ phase, member }) => phase !== 'ended' && !member.driver.state.isExhausted())
      .map(({ member }) => member.driver.state);
  }

  #enlist(member: Member, tag: PropertyKey | undefined): Input {
    const input: Input = {
      member,
      tag,
      phase: 'inLine',
      wake: () => {
        if (input.phase !== 'waiting') return;
        input.phase = 'inLine';
        this.#line.push(input);
        const wake = this.#wake;
        this.#wake = undefined;
        wake?.();
      },
    };
    this.#line.push(input);
    return input;
  }

  #pollInput(input: Input): Polled<unknown> {
    try {
      return input.member.poll(input.wake);
    } catch (error) {
      if (!this.#failure) this.#fail(error);
      return END;
    }
  }

  /** The others stop listening, and hand over what they hold before the error is thrown. */
  #fail(error: unknown): void {
    this.#failure = { error };
    this.#several.scope.close(CLOSE_FOR_FAILURE);
    for (const input of this.#inputs) input.wake();
  }
}

/**
 * The items of several sources, as they come. Sources that all have items waiting take turns. It
 * ends when all have ended, and one failure releases the rest.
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
 * The same, with each item tagged by the key of its source.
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
  // A promise or a date is a mistake, and not an empty set of sources.
  const isRecord = sources.length === 1 && isObject(named) && show(named) === show({});
  if (isRecord && !isStreamable(named)) {
    tags = Reflect.ownKeys(named);
    sources = tags.map((tag) => named[tag]);
  }
  const several = openSeveral(sources, tags);
  return Flow.over(new Driver(new Merge(several, tags), several.scope, several.signal));
}
