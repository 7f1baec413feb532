import { createHook } from 'node:async_hooks';
import { turn } from './time.js';

/** The bytes in use once garbage has been collected. */
export async function liveBytes() {
  for (let round = 0; round < 2; round++) {
    await turn();
    gc!();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

export async function countPromises(work: () => Promise<unknown>) {
  let count = 0;
  const hook = createHook({ init: (_, type) => void (type === 'PROMISE' && count++) }).enable();
  await work();
  hook.disable();
  return count;
}
