export { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { setImmediate as turn } from 'node:timers/promises';

export const never = () => new Promise<never>(() => {});

/** Whether `promise` is still waiting after a turn of the event loop. */
export async function isPending(promise: PromiseLike<unknown>) {
  let isSettled = false;
  const settle = () => (isSettled = true);
  promise.then(settle, settle);
  await turn();
  return !isSettled;
}

export function deferred<T = void>() {
  let resolve!: (value: T) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<T>((...settlers) => ([resolve, reject] = settlers));
  return { promise, resolve, reject };
}
