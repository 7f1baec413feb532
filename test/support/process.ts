import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** Runs a command to its end and gives its output. A failure shows all that it printed. */
export async function run(command: string, args: string[], cwd = root, timeout = 600_000) {
  try {
    return (await promisify(execFile)(command, args, { cwd, timeout })).stdout;
  } catch (error) {
    const { stdout, message } = error as { stdout: string; message: string };
    throw new Error(`${message}\n${stdout}`, { cause: error });
  }
}

/** Runs a module in a process of its own, where `emitloop` is the built package. */
export const runModule = (code: string, ...flags: string[]) =>
  run(process.execPath, [...flags, '--input-type=module', '--eval', code], root, 25_000);

/** A folder that lasts as long as the test file. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'emitloop-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }), 120_000);
  return folder;
}
