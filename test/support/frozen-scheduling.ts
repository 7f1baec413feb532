import { AsyncLocalStorage } from 'node:async_hooks';
import { vi } from 'vitest';

const frozen = new AsyncLocalStorage();

/**
 * Runs `work` with `queueMicrotask`, `setImmediate` and `nextTick` never calling back.
 *
 * They still work outside its async context. Node delivers the test runner's messages through
 * `nextTick`, and a worker that loses one waits for ever.
 */
export async function withFrozenScheduling(work: () => Promise<void>) {
  const spies = [
    freeze(globalThis, 'queueMicrotask'),
    freeze(globalThis, 'setImmediate'),
    freeze(process, 'nextTick'),
  ];
  try {
    await frozen.run(true, work);
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

function freeze(owner, name: string) {
  const real = owner[name];
  return vi
    .spyOn(owner, name)
    .mockImplementation((...args) => (frozen.getStore() ? undefined : real(...args)));
}
