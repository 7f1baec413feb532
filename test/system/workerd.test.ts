import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import workerd, { compatibilityDate } from 'workerd';
import { install, pack } from '../support/package.js';
import { root, temporaryFolder } from '../support/process.js';
import { expected, expectedWithContext } from './hosts/expected.js';
import { getJson, start } from './programs.js';

const folder = temporaryFolder();
let project: string;

beforeAll(async () => {
  project = await install(await pack(folder), join(folder, 'project'));
  cpSync(join(root, 'test/system/hosts'), project, { recursive: true });
});

/** Bundles a worker as Wrangler does, and serves it on loopback with no way out to any network. */
async function serve(entry: string, date: string, flags: string[]) {
  await build({
    entryPoints: [join(project, entry)],
    outfile: join(project, 'bundle.js'),
    bundle: true,
    format: 'esm',
    conditions: ['workerd', 'worker', 'browser'],
    external: ['node:*'],
  });
  const config = join(project, 'config.capnp');
  writeFileSync(
    config,
    `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [
        (name = "main", worker = (
          modules = [(name = "bundle.js", esModule = embed "bundle.js")],
          compatibilityDate = "${date}",
          compatibilityFlags = ${JSON.stringify(flags)},
        )),
        (name = "internet", network = (allow = [])),
      ],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "main")],
    );`,
  );
  const server = start(workerd, ['serve', config, '--verbose', '--control-fd', '1']);
  await server.printed('\n');
  const { port } = JSON.parse(server.output.stdout.split('\n')[0]);
  return {
    get: (path: string) => getJson(`http://127.0.0.1:${port}${path}`, server.output),
    logged: () => [...server.output.stdout.split('\n').slice(1), server.output.stderr].join(''),
  };
}

describe.each([
  ['without nodejs_compat', '2024-09-23', [], expected],
  ['with nodejs_compat', '2024-09-23', ['nodejs_compat'], expectedWithContext],
  ['with nodejs_als', '2024-09-23', ['nodejs_als'], expectedWithContext],
  [
    'at its latest date, without nodejs_compat',
    compatibilityDate,
    ['no_nodejs_compat', 'no_nodejs_compat_v2'],
    expected,
  ],
  ['at its latest date', compatibilityDate, [], expectedWithContext],
])('on workerd %s', (_, date, flags, answers) => {
  test.each([
    ['at the start', 'eager-worker.js'],
    ['by a request', 'worker.js'],
  ])('the packed package, loaded %s, serves requests in turn and at once', async (_, entry) => {
    const { get, logged } = await serve(entry, date, flags);
    const inTurn = [await get('/checks'), await get('/checks')];
    const atOnce = await Promise.all([1, 2, 3].map(() => get('/checks')));
    expect([...inTurn, ...atOnce]).toEqual(Array(5).fill(answers));
    expect(logged()).toBe('');
  });

  test('a pool whose close() is given to waitUntil finishes after the response', async () => {
    const { get, logged } = await serve('eager-worker.js', date, flags);
    expect(await get('/save')).toEqual([]);
    await expect.poll(() => get('/saved'), { timeout: 10_000 }).toEqual(['a', 'b', 'c']);
    expect(logged()).toBe('');
  });
});
