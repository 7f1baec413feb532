// A throwaway TypeScript project in which `emitloop` is the built package.
import { execFile } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const readJson = (path) => JSON.parse(readFileSync(here(path), 'utf8'));

export const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  module: 'nodenext',
  target: 'es2022',
  lib: ['es2023', 'dom', 'esnext.disposable'],
  types: ['node'],
};

/** Writes the project, gives its folder to `use`, and removes it. `patch` rewrites our declarations. */
export async function inProject(files, { node = 22, options, patch = (text) => text }, use) {
  const folder = mkdtempSync(here('run-'));
  try {
    const ours = join(folder, 'node_modules/emitloop');
    cpSync(here('../../dist'), join(ours, 'dist'), { recursive: true });
    cpSync(here('../../package.json'), join(ours, 'package.json'));
    const declarations = join(ours, 'dist/declarations.d.ts');
    writeFileSync(declarations, patch(readFileSync(declarations, 'utf8')));

    // A type root outranks `node_modules`, also for the libraries' own references to Node's types.
    mkdirSync(join(folder, 'types'));
    const nodeTypes = here(
      node === 22 ? 'node_modules/@types/node' : `node_modules/types-node-${node}`,
    );
    symlinkSync(nodeTypes, join(folder, 'types/node'), 'junction');

    const all = {
      ...files,
      'package.json': '{ "type": "module" }',
      'tsconfig.json': JSON.stringify({
        compilerOptions: { ...compilerOptions, typeRoots: ['./types'], ...options },
        files: Object.keys(files),
      }),
    };
    for (const [name, text] of Object.entries(all)) writeFileSync(join(folder, name), text);
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** What `tsc` prints for these files. The command line is all that TypeScript 7 has in common. */
export function compile(files, setup = {}) {
  const { typescript = '5.9' } = setup;
  const tsc = here(
    `node_modules/typescript${typescript === '5.9' ? '' : `-${typescript}`}/bin/tsc`,
  );
  const args = [tsc, '--pretty', 'false', '--extendedDiagnostics'];
  return inProject(
    files,
    setup,
    (cwd) =>
      new Promise((resolve, reject) => {
        execFile(process.execPath, args, { cwd, maxBuffer: 2 ** 28 }, (error, output) =>
          /^Check time/m.test(output) ? resolve(output) : reject(error ?? new Error(output)),
        );
      }),
  );
}
