// Each bundles `entry` for a browser, as a minified ES module, and writes it to `output`.
import { basename, dirname } from 'node:path';
import { promisify } from 'node:util';
import * as esbuild from 'esbuild';
import * as vite from 'vite';
import webpack from 'webpack';

export const bundlers = {
  esbuild: (entry, output) =>
    esbuild.build({
      entryPoints: [entry],
      outfile: output,
      bundle: true,
      minify: true,
      format: 'esm',
      target: 'es2022',
    }),

  // As an app, because Vite leaves the white space in a library.
  Vite: (entry, output) =>
    vite.build({
      root: dirname(entry),
      configFile: false,
      logLevel: 'error',
      build: {
        target: 'es2022',
        outDir: dirname(output),
        emptyOutDir: false,
        rolldownOptions: {
          input: entry,
          preserveEntrySignatures: 'strict',
          output: { entryFileNames: basename(output) },
        },
      },
    }),

  async webpack(entry, output) {
    const stats = await promisify(webpack)({
      mode: 'production',
      target: ['web', 'es2022'],
      entry,
      experiments: { outputModule: true },
      output: { path: dirname(output), filename: basename(output), library: { type: 'module' } },
    });
    if (stats.hasErrors()) throw new Error(stats.toString('errors-only'));
  },
};
