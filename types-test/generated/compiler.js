// Compiles generated programs one at a time, and stops a compiler that does not finish.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { here } from '../libraries/project.js';

/** A sound program takes about a second at most, so these limits catch only a runaway. */
const MAX_SECONDS = 15;
const MAX_HEAP_MB = 1024;

const DEFAULTS = {
  strict: true,
  skipLibCheck: true,
  module: 'nodenext',
  target: 'es2022',
  lib: ['es2022'],
  types: [],
};

function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

class WorkerCompiler {
  #workerData;
  #worker;

  constructor(folder, typescript) {
    this.#workerData = { folder, typescript };
  }

  async compile(request) {
    this.#worker ??= new Worker(new URL('compiler-worker.js', import.meta.url), {
      workerData: this.#workerData,
      resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
    });
    // The limit is on CPU time, so that a busy machine does not fail a sound program.
    const limit = cpuSeconds() + MAX_SECONDS;
    const overrun = new AbortController();
    const watch = setInterval(() => cpuSeconds() > limit && overrun.abort(), 250);
    try {
      this.#worker.postMessage({ ...request, options: { ...DEFAULTS, ...request.options } });
      const [result] = await once(this.#worker, 'message', { signal: overrun.signal });
      return result;
    } catch (error) {
      await this.close();
      if (overrun.signal.aborted || error.code === 'ERR_WORKER_OUT_OF_MEMORY')
        return { ranAway: true };
      throw error;
    } finally {
      clearInterval(watch);
    }
  }

  async close() {
    await this.#worker?.terminate();
    this.#worker = undefined;
  }
}

/** Runs `tsc` on the project in `cwd`. The output is `undefined` if it had to be stopped. */
export async function runTsc(cwd, typescript, seconds) {
  const tsc = here(
    `node_modules/typescript${typescript === '5.9' ? '' : `-${typescript}`}/bin/tsc`,
  );
  const child = spawn(process.execPath, [tsc, '--pretty', 'false'], { cwd, detached: true });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  // TypeScript 7 runs a native program that ignores SIGTERM, so the whole group gets SIGKILL.
  const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), seconds * 1000);
  child.on('exit', () => clearTimeout(timer));
  const [status, signal] = await once(child, 'close');
  if (signal) return undefined;
  if (status !== 0 && !output.includes('error TS')) throw new Error(`tsc failed: ${output}`);
  return output;
}

/** TypeScript 7 has only the command line in common with the others, and so has no completions. */
class CommandLineCompiler {
  #folder;
  #typescript;

  constructor(folder, typescript) {
    this.#folder = folder;
    this.#typescript = typescript;
  }

  async compile({ text, options }) {
    const path = (name) => join(this.#folder, name);
    const compilerOptions = { ...DEFAULTS, ...options };
    rmSync(path('main.d.ts'), { force: true });
    writeFileSync(path('main.ts'), text);
    writeFileSync(path('tsconfig.json'), JSON.stringify({ compilerOptions, files: ['main.ts'] }));

    const output = await runTsc(this.#folder, this.#typescript, MAX_SECONDS);
    if (output === undefined) return { ranAway: true };
    const errors = output.matchAll(/^(?:main\.ts\((\d+),\d+\): |.*?)error TS(\d+): (.*)/gm);
    return {
      errors: [...errors].map(([, line = 0, code, message]) => ({
        line: line - 1,
        code: Number(code),
        message,
      })),
      declaration: existsSync(path('main.d.ts')) && readFileSync(path('main.d.ts'), 'utf8'),
    };
  }

  close() {}
}

/**
 * Passes a `compile({ text, options, completeAt, pairs })` function to `use`. That function resolves
 * to `{ errors, declaration, completions, comparisons }`, or to `{ ranAway: true }`.
 */
export async function withCompiler(folder, typescript, use) {
  const compiler = new (typescript === '7' ? CommandLineCompiler : WorkerCompiler)(
    folder,
    typescript,
  );
  try {
    return await use((request) => compiler.compile(request));
  } finally {
    await compiler.close();
  }
}
