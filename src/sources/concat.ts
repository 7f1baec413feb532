import { Driver } from '../core/driver.js';
import { delegating, UNKNOWN, type SourceState } from '../core/source-state.js';
import { END, isItem, type Reader } from '../core/reader.js';
import { Flow } from '../flow/flow.js';
import type { ItemOf, Streamable } from '../types/streamable.js';
import { openInputs } from './inputs.js';

/**
 * Reads several sources one after another. Each source may be anything that `from` accepts. The
 * events of a later flow are buffered in that flow until its turn. An early exit or a failure
 * unsubscribes from the later sources too.
 *
 * @returns A flow of all the items of the first source, then those of the second, and so on.
 *
 * @example
 * ```ts
 * import { concat, type Flow } from 'emitloop';
 *
 * const withHistory = (history: string[], live: Flow<string>) => concat(history, live);
 * ```
 */
export function concat<Sources extends readonly Streamable[]>(
  ...sources: Sources
): Flow<ItemOf<Sources[number]>> {
  const { scope, inputs, signal } = openInputs(sources);
  for (const { driver } of inputs.slice(0, -1)) driver.tracksTruncation = true;
  let at = 0;
  let lastItemAt = 0;
  const stateAt = (index: number): SourceState => inputs[index]?.driver.state ?? UNKNOWN;
  // The first input that may have more items, or else the last input.
  let next = 0;
  const upcoming = (): SourceState => {
    while (next < inputs.length - 1 && (next < at || stateAt(next).isExhausted())) next++;
    return stateAt(next);
  };
  const reader: Reader<unknown> = {
    state: delegating(upcoming, {
      isExhausted: () => at >= inputs.length || upcoming().isExhausted(),
      lastEpoch: () => stateAt(lastItemAt).lastEpoch(),
      lastRange: () => stateAt(lastItemAt).lastRange?.(),
    }),
    poll(wake) {
      for (let input = inputs[at]; input; input = inputs[++at]) {
        const item = input.poll(wake);
        if (isItem(item)) lastItemAt = at;
        if (item !== END) return item;
        // This source was stopped early, so the items of the next one would follow a gap.
        if (input.driver.isTruncated) break;
      }
      return END;
    },
  };
  return Flow.over(new Driver(reader, scope, signal)) as Flow<never>;
}
