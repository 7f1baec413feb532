// A throwaway folder in which `emitloop` is the built package. It lies in `../libraries`, so that
// a program in it finds the emitters and compilers that are installed there.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { here } from '../libraries/project.js';

/** `EMITLOOP_PACKAGE` names the folder of another build, which has `package.json` and `dist`. */
const built = process.env.EMITLOOP_PACKAGE ?? here('../..');

/** With `EMITLOOP_SWEEP=all`, a sweep takes every combination. That needs far more time. */
export const sweepsAll = process.env.EMITLOOP_SWEEP === 'all';

/** Makes the folder, passes it to `use`, and removes it. */
export async function inWorkspace(use) {
  const folder = mkdtempSync(here('run-'));
  try {
    for (const part of ['dist', 'package.json']) {
      cpSync(join(built, part), join(folder, 'node_modules/emitloop', part), { recursive: true });
    }
    cpSync(here('../exact.d.ts'), join(folder, 'exact.d.ts'));
    writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
