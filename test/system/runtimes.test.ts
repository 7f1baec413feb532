import { copyFileSync, cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { install, pack } from '../support/package.js';
import { root, run, temporaryFolder } from '../support/process.js';
import { expectedWithContext } from './hosts/expected.js';
import { findProgram } from './programs.js';

const folder = temporaryFolder();
let project: string;

beforeAll(async () => {
  project = await install(await pack(folder), join(folder, 'project'));
  copyFileSync(join(root, 'test/system/smoke.js'), join(project, 'smoke.mjs'));
  cpSync(join(root, 'test/system/hosts'), join(project, 'hosts'), { recursive: true });
  writeFileSync(join(project, 'hosts/package.json'), '{ "type": "module" }');
  writeFileSync(join(project, 'lines.txt'), 'a line of text\n'.repeat(50_000));
});

const fromNpm = (name: string, variable: string, path: string) => () =>
  findProgram(name, variable, 'on Linux x64, npm ci --prefix test/system', [
    join(root, 'test/system/node_modules', path),
  ]);

test.each([
  // Not from `PATH`, which has the Node that runs these tests.
  ['Node 24', () => findProgram('Node 24', 'NODE_24', 'from conda-forge, as .ci/run does', []), []],
  ['Bun', fromNpm('bun', 'BUN', '@oven/bun-linux-x64/bin'), ['--no-install']],
  [
    'Deno',
    fromNpm('deno', 'DENO', '@deno/linux-x64-glibc'),
    ['run', '--allow-read', '--cached-only'],
  ],
])('the packed package runs on %s', async (_, find, args) => {
  const program = find();
  Object.assign(process.env, { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' });
  expect(JSON.parse(await run(program, [...args, 'smoke.mjs'], project, 60_000))).toEqual({
    matched: [1, 2, 'broken'],
    premature: 'ERR_STREAM_PREMATURE_CLOSE',
    stream: ['data', 'data', 'end'],
    lines: 50_000,
    merged: 2,
    doubled: [[2, 4], [6]],
    timedOut: 'TimeoutError',
    disposed: [],
  });
  const answers = await run(program, [...args, 'hosts/print.js'], project, 60_000);
  expect(JSON.parse(answers)).toEqual(expectedWithContext);
});
