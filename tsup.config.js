import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { defineConfig } from 'tsup';

const hasRunTime = (path) =>
  transformSync(readFileSync(path, 'utf8'), { loader: 'ts' }).code.trim() !== '';

const sources = readdirSync('src', { recursive: true })
  .filter((name) => name.endsWith('.ts'))
  .map((name) => `src/${name.replaceAll('\\', '/')}`);

const code = { platform: 'neutral', target: 'es2022', sourcemap: true };

// One file for each source file, so that a bundler can drop those that a program does not use.
const modules = {
  ...code,
  entry: sources.filter(hasRunTime),
  format: 'esm',
  bundle: false,
  splitting: false,
  // The source is ESM already. With no format to convert to, `export … from` stays as it is.
  esbuildOptions: (options) => Object.assign(options, { format: undefined, sourcesContent: false }),
};

const commonJs = {
  ...code,
  entry: ['src/index.ts'],
  format: 'cjs',
  // The package has `src`, so the maps need no copy of it.
  esbuildOptions: (options) => Object.assign(options, { sourcesContent: false }),
};

const declarations = {
  entry: ['src/index.ts'],
  format: ['esm', 'cjs'],
  // The declarations name Symbol.asyncDispose and AbortSignal, which a user's own settings may lack.
  // The empty interface merges with the host's, and adds nothing to it.
  dts: {
    only: true,
    banner:
      '/// <reference lib="esnext.disposable" />\ndeclare global { interface AbortSignal {} }',
  },
};

export default defineConfig(({ dts }) => {
  // The builds run at once, so the `clean` of one would remove what another has written.
  rmSync('dist', { recursive: true, force: true });
  return dts === false ? [modules, commonJs] : [modules, commonJs, declarations];
});
