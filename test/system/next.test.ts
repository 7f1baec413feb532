import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { install, pack } from '../support/package.js';
import { root, temporaryFolder } from '../support/process.js';
import { expectedWithContext } from './hosts/expected.js';
import { getJson, start } from './programs.js';

const here = join(root, 'test/system');
const folder = temporaryFolder();
// Turbopack reads nothing outside its root, so the app lies below the folder that has Next.js.
const apps = mkdtempSync(join(here, 'run-'));
const app = join(apps, 'app');
afterAll(() => rmSync(apps, { recursive: true, force: true }));

beforeAll(async () => {
  await install(await pack(folder), app);
  cpSync(join(here, 'hosts'), app, { recursive: true });
});

const next = (...args: string[]) =>
  start(process.execPath, [join(here, 'node_modules/next/dist/bin/next'), ...args], {
    NEXT_TELEMETRY_DISABLED: '1',
    NEXT_IGNORE_INCORRECT_LOCKFILE: '1',
    NODE_ENV: 'production',
    NO_COLOR: '1',
  });

test.each(['--turbopack', '--webpack'])(
  'an edge route that Next.js built with %s runs the packed package, with no warning about it',
  async (bundler) => {
    const { code, stdout, stderr } = await next('build', app, bundler).ended;
    expect(code, stdout + stderr).toBe(0);
    expect(stdout + stderr).toMatch(/node-only\.js[^]*A Node\.js API is used/);
    // Turbopack says nothing of any installed package, so this is for webpack.
    expect(stdout + stderr).not.toContain('node_modules/emitloop');

    const server = next('start', app, '--hostname', '127.0.0.1', '--port', '0');
    await server.printed('Ready');
    const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(server.output.stdout)!;
    const get = (path = '/checks') => getJson(origin + path, server.output);
    const answers = [await get('/api/checks'), ...(await Promise.all([get(), get()]))];
    expect(answers).toEqual(Array(3).fill({ host: 'edge-runtime', ...expectedWithContext }));
    expect(server.output.stderr).toBe('');
  },
);
