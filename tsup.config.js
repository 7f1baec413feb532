import { defineConfig } from 'tsup';

export default defineConfig({
  entry: ['src/index.ts'],
  format: ['esm', 'cjs'],
  platform: 'neutral',
  target: 'es2022',
  clean: true,
  plugins: [
    {
      // The bundler turns each top-level `const` into a `var`, which V8 cannot fold into hot code.
      // It does the same to a top-level `let`, so the source has none.
      name: 'keep-const',
      renderChunk: (code) => ({ code: code.replace(/^var /gm, 'const ') }),
    },
  ],
  // The declarations name Symbol.asyncDispose and AbortSignal, which a user's own settings may lack.
  // The empty interface merges with the host's, and adds nothing to it.
  dts: {
    banner:
      '/// <reference lib="esnext.disposable" />\ndeclare global { interface AbortSignal {} }',
  },
});
