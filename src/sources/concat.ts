import { Driver } from '../core/driver.js';
import { delegating, UNKNOWN, type SourceState } from '../core/source-state.js';
import { END, type Reader } from '../core/reader.js';
import { Flow } from '../flow/flow.js';
import type { ItemOf, Streamable } from '../types/streamable.js';
import { openSeveral } from './inputs.js';

/**
 * The items of each source in turn. It owns them all from the call, so leaving or failing in the
 * first releases the rest. Events that come while an earlier source is read wait in their own flow.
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
  const { scope, members, signal } = openSeveral(sources);
  let at = 0;
  const stateAt = (index: number): SourceState => members[index]?.driver.state ?? UNKNOWN;
  const upcoming = (): SourceState => {
    let next = at;
    while (next < members.length - 1 && stateAt(next).isExhausted()) next++;
    return stateAt(next);
  };
  const reader: Reader<unknown> = {
    state: delegating(upcoming, {
      isExhausted: () =>
        members.every(({ driver }, index) => index < at || driver.state.isExhausted()),
      lastEpoch: () => stateAt(at).lastEpoch(),
    }),
    poll(wake) {
      for (let member = members[at]; member; member = members[++at]) {
        const item = member.poll(wake);
        if (item !== END) return item;
        // What came next would follow a hole.
        if (member.driver.isTruncated) break;
      }
      return END;
    },
  };
  return Flow.over(new Driver(reader, scope, signal)) as Flow<never>;
}
