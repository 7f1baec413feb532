import { getEventListeners } from 'node:events';

export const DONE = { value: undefined, done: true };
export const boom = new Error('boom');
export const explode = () => {
  throw boom;
};

export const range = (length: number) => Array.from({ length }, (_, index) => index);

export const abortListeners = (signal: AbortSignal) => getEventListeners(signal, 'abort').length;

/** Everything that a loop gives, and the error if it throws one. */
export async function drain<T>(loop: AsyncIterable<T>): Promise<{ items: T[]; error?: unknown }> {
  const items: T[] = [];
  try {
    for await (const item of loop) items.push(item);
    return { items };
  } catch (error) {
    return { items, error };
  }
}

/** The same for a loop of events, with the first argument of each. */
export async function drainArgs(loop: AsyncIterable<{ args: readonly unknown[] }>) {
  const outcome = await drain(loop);
  return { ...outcome, items: outcome.items.map(({ args }) => args[0]) };
}
