// Builds the package in `sdk/`, installs only what it publishes, and uses it from `sdk-users/`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runTsc } from './compiler.js';
import { inWorkspace } from './workspace.js';

const MAX_SECONDS = 90;
/** The SDK's source has about 2,000 characters. */
const MAX_DECLARATION = 4000;

const MANIFEST = {
  name: 'chat-sdk',
  type: 'module',
  exports: { types: './dist/index.d.ts', default: './dist/index.js' },
};

const copy = (name, to) => cpSync(new URL(name, import.meta.url), to, { recursive: true });

async function compile(folder, typescript, files, options) {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2022',
    lib: ['es2022'],
    types: ['node'],
    ...options,
  };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  const output = await runTsc(folder, typescript, MAX_SECONDS);
  assert.notEqual(output, undefined, `the compiler did not finish ${files}`);
  return output.match(/^.*error TS.{0,200}/gm) ?? [];
}

for (const typescript of ['5.4', '5.9', '7']) {
  test(`an SDK is published and used on TypeScript ${typescript}`, () =>
    inWorkspace(async (folder) => {
      const sdk = join(folder, 'sdk');
      copy('sdk', sdk);
      writeFileSync(join(sdk, 'package.json'), JSON.stringify(MANIFEST));
      const build = { declaration: true, rootDir: 'src', outDir: 'dist', skipLibCheck: true };
      assert.deepEqual(await compile(sdk, typescript, ['src/index.ts'], build), []);

      const { length } = readFileSync(join(sdk, 'dist/index.d.ts'), 'utf8');
      assert.ok(length <= MAX_DECLARATION, `the declaration has ${length} characters`);

      for (const part of ['dist', 'package.json']) {
        cpSync(join(sdk, part), join(folder, 'node_modules/chat-sdk', part), { recursive: true });
      }
      rmSync(sdk, { recursive: true });

      // `skipLibCheck` is off, because it would turn an error in the SDK's declaration into `any`.
      // Errors in Node's own declarations are not ours.
      copy('sdk-users', folder);
      const users = ['typescript.ts', 'javascript.js'];
      const errors = await compile(folder, typescript, users, {
        allowJs: true,
        checkJs: true,
        noEmit: true,
        skipDefaultLibCheck: true,
      });
      assert.deepEqual(
        errors.filter((error) => !error.startsWith('../node_modules/')),
        [],
      );

      const printed = execFileSync(process.execPath, ['javascript.js'], {
        cwd: folder,
        timeout: MAX_SECONDS * 1000,
      });
      assert.deepEqual(JSON.parse(printed), {
        results: [
          [
            { event: 'join', args: [1] },
            { event: 'say', args: ['hello', 1] },
          ],
          ['hello'],
          [1],
          [1, 2],
          [1],
          [{ sum: 3 }],
        ],
        isSameChild: true,
        listeners: [],
      });
    }));
}
