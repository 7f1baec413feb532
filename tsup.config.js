import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { buildSync, transformSync } from 'esbuild';
import { defineConfig } from 'tsup';
import { internalNames } from './tsup.names.js';

const hasRunTime = (path) =>
  transformSync(readFileSync(path, 'utf8'), { loader: 'ts' }).code.trim() !== '';

const sources = readdirSync('src', { recursive: true })
  .filter((name) => name.endsWith('.ts') && name !== 'declarations.ts')
  .map((name) => `src/${name.replaceAll('\\', '/')}`);

const entries = ['index', 'light'];

const code = { platform: 'neutral', target: 'es2022', sourcemap: true };

const mangleProps = new RegExp(`^(${internalNames.join('|')})$`);

/** Every module must use the same short names, so they are chosen once, for the whole package. */
const { mangleCache } = buildSync({
  entryPoints: ['src/declarations.ts'],
  bundle: true,
  minify: true,
  write: false,
  mangleProps,
  mangleCache: {},
});

// One file for each source file, so that a bundler can drop those that a program does not use.
const modules = {
  ...code,
  entry: sources.filter(hasRunTime),
  format: 'esm',
  bundle: false,
  splitting: false,
  // The source is ESM already. With no format to convert to, `export … from` stays as it is.
  esbuildOptions: (options) =>
    Object.assign(options, { format: undefined, sourcesContent: false, mangleProps, mangleCache }),
};

const commonJs = {
  ...code,
  entry: entries.map((name) => `src/${name}.ts`),
  format: 'cjs',
  // The code that both entries use goes into a third file. With `treeshake`, Rollup converts the
  // three to CommonJS, and leaves the rest of their syntax as it is.
  splitting: true,
  treeshake: true,
  // The package has `src`, so the maps need no copy of it.
  esbuildOptions: (options) => Object.assign(options, { sourcesContent: false }),
};

const declarations = {
  entry: ['src/declarations.ts'],
  format: ['esm', 'cjs'],
  // The declarations name Symbol.asyncDispose and AbortSignal, which a user's own settings may lack.
  // The empty interface merges with the host's, and adds nothing to it.
  dts: {
    only: true,
    banner:
      '/// <reference lib="esnext.disposable" />\ndeclare global { interface AbortSignal {} }',
  },
};

/** An entry's declarations are its own list of exports, which all come from the one bundle. */
function writeEntryDeclarations() {
  mkdirSync('dist');
  for (const name of entries) {
    const exports = readFileSync(`src/${name}.ts`, 'utf8').replace(/^\/\/.*\s+/gm, '');
    for (const c of ['', 'c']) {
      const text = exports.replace(/from '.*'/g, `from './declarations.${c}js'`);
      writeFileSync(`dist/${name}.d.${c}ts`, text);
    }
  }
}

export default defineConfig(({ dts }) => {
  // The builds run at once, so the `clean` of one would remove what another has written.
  rmSync('dist', { recursive: true, force: true });
  if (dts === false) return [modules, commonJs];
  writeEntryDeclarations();
  return [modules, commonJs, declarations];
});
