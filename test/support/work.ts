import type { WorkContext } from '../../src/index.js';
import { deferred, turn } from './time.js';

/** A callback whose calls the test ends one by one. */
export function manualWork<Item = number>() {
  const calls: ({ item: Item; context: WorkContext } & ReturnType<typeof deferred<unknown>>)[] = [];
  return {
    calls,
    callback(item: Item, context: WorkContext) {
      const outcome = deferred<unknown>();
      calls.push({ item, context, ...outcome });
      return outcome.promise;
    },
    started: () => calls.map(({ item }) => item),
    aborted: () => calls.filter(({ context }) => context.signal.aborted).map(({ item }) => item),
    /** Resolves these calls with their items. */
    async finish(...indexes: number[]) {
      for (const index of indexes) calls[index].resolve(calls[index].item);
      await turn();
    },
    async fail(index: number, error: unknown) {
      calls[index].reject(error);
      await turn();
    },
  };
}
