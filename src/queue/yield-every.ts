import { isPending, WAIT, type Reader } from '../core/reader.js';
import { nextTurn } from '../core/host.js';

/** Makes the reader wait for a turn of the event loop after `limit` items that came at once. */
export function yieldEvery<Item>(source: Reader<Item>, limit: number): Reader<Item> {
  let streak = 0;
  let hasWaited = false;
  let turn: Promise<void> | undefined;
  return {
    runsNoCallbacks: source.runsNoCallbacks,
    poll(wake) {
      if (streak >= limit) {
        turn ??= nextTurn().then(() => {
          turn = undefined;
          streak = 0;
          wake();
        });
        return WAIT;
      }
      const item = source.poll(wake);
      if (!isPending(item) && !hasWaited) streak++;
      hasWaited = isPending(item);
      return item;
    },
  };
}
