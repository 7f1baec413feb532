import { createRequire } from 'node:module';
import { afterEach, describe, test, vi } from 'vitest';

// The same programs run under Jest and node:test, in test/libraries. They assert for themselves.
const programs = createRequire(import.meta.url)('../libraries/timed-programs.cjs');

afterEach(() => void vi.useRealTimers());

describe.each([
  {},
  { toFake: ['setTimeout', 'clearTimeout'] },
  { toFake: ['setTimeout', 'clearTimeout', 'setImmediate', 'queueMicrotask', 'performance'] },
])('with %j', (config) => {
  test.each(Object.entries(programs))('%s', (_, program) => {
    vi.useFakeTimers(config);
    return program(vi.advanceTimersByTime);
  });
});
