import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/system/**', 'test/libraries/**'],
    // The tests of retention collect garbage themselves.
    execArgv: ['--expose-gc'],
    testTimeout: 30_000,
    coverage: {
      include: ['src/**'],
      reporter: [['text', { skipFull: true }]],
      thresholds: { branches: 95 },
    },
  },
});
