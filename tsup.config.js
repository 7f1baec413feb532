import { defineConfig } from 'tsup';

export default defineConfig({
  entry: ['src/index.ts'],
  format: ['esm', 'cjs'],
  platform: 'neutral',
  target: 'es2022',
  clean: true,
  // Flow's declaration names Symbol.asyncDispose, which a user's own `lib` setting may lack.
  dts: { banner: '/// <reference lib="esnext.disposable" />' },
});
