import { WAIT, type Reader } from '../core/reader.js';

/** Node's way to yield costs microseconds. Elsewhere a timer has to do, at a millisecond or more. */
const host = globalThis as unknown as Partial<
  Record<'setImmediate' | 'clearImmediate', (handle: unknown) => unknown>
>;

/** Makes the reader wait for a turn of the event loop after `limit` items that came at once. */
export function yieldEvery<Item>(source: Reader<Item>, limit: number): Reader<Item> {
  let streak = 0;
  let hasWaited = false;
  let turn: unknown;
  return {
    poll(wake) {
      if (streak >= limit) {
        turn ??= (host.setImmediate ?? setTimeout)(() => {
          turn = undefined;
          streak = 0;
          wake();
        });
        return WAIT;
      }
      const item = source.poll(wake);
      if (item !== WAIT && !hasWaited) streak++;
      hasWaited = item === WAIT;
      return item;
    },
    close() {
      source.close();
    },
    cancel(failure) {
      (host.clearImmediate ?? clearTimeout)(turn as number);
      return source.cancel(failure);
    },
  };
}
