import { Driver } from '../core/driver.js';
import { behind, UNKNOWN, type Origin } from '../core/source-state.js';
import { END, type Reader } from '../core/reader.js';
import { Flow } from '../flow/flow.js';
import type { ItemOf, Streamable } from '../types/streamable.js';
import { openSeveral } from './several.js';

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
  const { owner, members, signal } = openSeveral(sources);
  let at = 0;
  const originAt = (index: number): Origin => members[index]?.driver.origin ?? UNKNOWN;
  const upcoming = (): Origin => {
    let next = at;
    while (next < members.length - 1 && originAt(next).isSpent()) next++;
    return originAt(next);
  };
  const reader: Reader<unknown> = {
    origin: behind(upcoming, {
      isSpent: () => members.every(({ driver }, index) => index < at || driver.origin.isSpent()),
      latest: () => originAt(at).latest(),
    }),
    poll(wake) {
      for (let member = members[at]; member; member = members[++at]) {
        const item = member.poll(wake);
        if (item !== END) return item;
        // What came next would follow a hole.
        if (member.driver.isCutShort) break;
      }
      return END;
    },
  };
  return Flow.over(new Driver(reader, owner, signal)) as Flow<never>;
}
