import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { copySources, install, pack } from '../support/package.js';
import { root, run, temporaryFolder } from '../support/process.js';

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const folder = temporaryFolder();
const bin = (name: string) => join(root, 'node_modules/.bin', name);
let tarball: string;
let project: string;

beforeAll(async () => {
  tarball = await pack(folder);
  project = await install(tarball, join(folder, 'from-tarball'));
});

async function expectLoopsToRun(cwd: string) {
  const loop = `const target = new EventTarget();
    iterate(target, 'ping', { doneOn: 'end' }).forEach(({ event }) => console.log(event));
    for (const name of ['ping', 'ping', 'end']) target.dispatchEvent(new Event(name));`;
  writeFileSync(join(cwd, 'loop.mjs'), `import { iterate } from 'emitloop'; ${loop}`);
  writeFileSync(join(cwd, 'loop.cjs'), `const { iterate } = require('emitloop'); ${loop}`);
  const lightLoop = `const target = new EventTarget();
    const pings = iterate(target, 'ping', { doneOn: 'end' });
    (async () => { for await (const { event } of pings) console.log(event); })();
    for (const name of ['ping', 'ping', 'end']) target.dispatchEvent(new Event(name));`;
  writeFileSync(join(cwd, 'light.mjs'), `import { iterate } from 'emitloop/light'; ${lightLoop}`);
  writeFileSync(
    join(cwd, 'light.cjs'),
    `const { iterate } = require('emitloop/light'); ${lightLoop}`,
  );
  for (const file of ['loop.mjs', 'loop.cjs', 'light.mjs', 'light.cjs']) {
    expect(await run(process.execPath, [file], cwd)).toBe('ping\nping\n');
  }
}

test('the tarball runs a loop, by import and by require', () => expectLoopsToRun(project));

test('a git URL runs a loop, by import and by require', async () => {
  const repository = copySources(folder);
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  for (const args of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Add the sources']]) {
    await run('git', args, repository);
  }
  await expectLoopsToRun(
    await install(`git+${pathToFileURL(repository)}`, join(folder, 'from-git')),
  );
});

test('it exports the public names, and imports only its own files', async () => {
  const script = `console.log(Object.keys(require('emitloop')).sort().join(' '))`;
  expect((await run(process.execPath, ['--eval', script], project)).trim()).toBe(
    'Channel ClosedError Flow Gate OverflowError Pool TimeoutError amend concat emiterator flatMapConcurrent from iterate mapConcurrent merge once share subscribe typed',
  );
  const lightScript = script.replace('emitloop', 'emitloop/light');
  expect(await run(process.execPath, ['--eval', lightScript], project)).toBe(
    'iterate once subscribe\n',
  );
  const dist = join(project, 'node_modules/emitloop/dist');
  for (const file of readdirSync(dist).filter((name) => /\.c?[jt]s$/.test(name))) {
    const text = readFileSync(join(dist, file), 'utf8').replace(/\/\*[^]*?\*\//g, '');
    expect(text, file).not.toMatch(
      /^(import |(import|export|}) .*from )['"](?!\.)|\bimport\(|require\((?!'\.)|reference types/m,
    );
  }
});

test('a tool that does not read "exports" finds the light entry', async () => {
  const script = `console.log(typeof require('./node_modules/emitloop/light').iterate)`;
  expect(await run(process.execPath, ['--eval', script], project)).toBe('function\n');
});

describe('its types compile with skipLibCheck off', () => {
  const environments = {
    dom: {
      lib: ['es2022', 'dom'],
      types: [],
      source: 'document.body',
      name: 'keydown',
      field: 'key',
    },
    node: {
      lib: ['es2022'],
      types: ['node'],
      source: 'process',
      name: 'warning',
      field: 'message',
    },
  };
  beforeAll(() => {
    mkdirSync(join(project, 'types'));
    symlinkSync(join(root, 'node_modules/@types/node'), join(project, 'types/node'), 'junction');
  });

  test.each([
    ['nodenext', 'dom'],
    ['nodenext', 'node'],
    ['bundler', 'dom'],
    ['bundler', 'node'],
    ['node10', 'node'],
  ] as const)('under %s, with only the %s types', async (moduleResolution, environment) => {
    const { lib, types, source, name, field } = environments[environment];
    const endings = moduleResolution === 'nodenext' ? ['mts', 'cts'] : ['ts'];
    const files = endings.flatMap((ending) => [`main.${ending}`, `light.${ending}`]);
    const program = `import { iterate } from 'emitloop';
      export const texts: Promise<string[]> = iterate(${source}, '${name}').map(({ args }) => args[0].${field}).toArray();
      // @ts-expect-error the payload is not \`any\`
      iterate(${source}, '${name}').map(({ args }) => args[0].missing);
      // Its declaration has to be written in names that the package exports.
      export const loop = iterate(${source}, '${name}').batch({ size: 2 });`;
    const lightProgram = `import { iterate, once } from 'emitloop/light';
      export const text: Promise<string> = once(${source}, '${name}').then(({ args }) => args[0].${field});
      // @ts-expect-error the payload is not \`any\`
      once(${source}, '${name}').then(({ args }) => args[0].missing);
      export const loop = iterate(${source}, '${name}');`;
    for (const file of files) {
      writeFileSync(join(project, file), file.startsWith('light') ? lightProgram : program);
    }
    const module = { nodenext: 'nodenext', bundler: 'esnext', node10: 'commonjs' }[
      moduleResolution
    ];
    const compilerOptions = {
      strict: true,
      skipLibCheck: false,
      declaration: true,
      noEmit: true,
      typeRoots: ['./types'],
      target: 'es2022',
      module,
      moduleResolution,
      lib,
      types,
    };
    writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
    expect(await run(bin('tsc'), [], project)).toBe('');
  });
});

test('publint and are-the-types-wrong find nothing', async () => {
  expect(await run(bin('publint'), ['run', tarball, '--strict'])).toContain('All good');
  expect(await run(bin('attw'), [tarball])).toContain('No problems found');
});

test('npm start runs a loop over a real socket, and ends by itself', async () => {
  expect(await run(bin('tsx'), ['scripts/start.ts'])).toBe(
    'open\nmessage hello\nping still there?\nmessage <Buffer 01 02 03>\nclose 1000 bye\n',
  );
});
