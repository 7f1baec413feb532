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
  // Flow's declaration names Symbol.asyncDispose, which a user's own `lib` setting may lack.
  dts: { banner: '/// <reference lib="esnext.disposable" />' },
});
