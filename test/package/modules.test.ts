import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { build } from 'esbuild';
import { rollup } from 'rollup';
import { expect, test } from 'vitest';
import { root, runModule } from '../support/process.js';

const dist = join(root, 'dist');
const read = (file: string) => readFileSync(join(dist, file), 'utf8');
const files = readdirSync(dist, { recursive: true, encoding: 'utf8' });
const modules = files.filter((file) => file.endsWith('.js'));

/** What a bundler must keep of a module that is loaded and not used. Its imports count as unknown. */
async function workOf(code: string) {
  const bundle = await rollup({
    input: 'entry',
    external: (id) => id.startsWith('.'),
    treeshake: { moduleSideEffects: 'no-external' },
    logLevel: 'silent',
    // It comes from no file, so the `sideEffects` of package.json does not speak for it.
    plugins: [
      {
        name: 'subject',
        resolveId: (id) => id,
        load: (id) => (id === 'entry' ? `import 'subject';` : code),
      },
    ],
  });
  const { output } = await bundle.generate({ format: 'es' });
  return output[0].code.trim();
}

test('each module comes from the source file of its name, and none is empty', () => {
  expect(modules.filter((file) => file !== 'index.js')).not.toEqual([]);
  for (const file of modules) {
    const { sources } = JSON.parse(read(`${file}.map`));
    expect(sources.map((source) => join(dist, dirname(file), source))).toEqual([
      join(root, 'src', file.replace(/js$/, 'ts')),
    ]);
    expect(read(file), file).toMatch(/^export /m);
  }
});

test('the package has every file that a map leads to', () => {
  const { files: packed } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const sources = files
    .filter((file) => file.endsWith('.map'))
    .flatMap((map) => JSON.parse(read(map)).sources.map((path) => join(dist, dirname(map), path)));
  const isPacked = (path: string) =>
    existsSync(path) && packed.some((folder) => path.startsWith(join(root, folder)));
  expect(sources.filter((path) => !isPacked(path))).toEqual([]);
});

test('work at the top of a module is noticed', async () => {
  const marked = `import { make } from './make.js'; export const made = /* @__PURE__ */ make();`;
  expect(await workOf(marked)).toBe('');
  expect(await workOf(marked.replace('/* @__PURE__ */', ''))).toContain('make()');
});

test.each(modules)('%s does no work when it is loaded', async (file) => {
  expect(await workOf(read(file))).toBe('');
});

test.each([
  ['import', (entry: string) => `export * as of${entry.length} from '${entry}';`],
  ['require', (entry: string) => `exports.of${entry.length} = require('${entry}');`],
])('by %s, a program that uses both entries has the shared code once', async (_, load) => {
  const bundle = async (...entries: string[]) => {
    const stdin = { contents: entries.map(load).join('\n'), resolveDir: root };
    return (await build({ stdin, bundle: true, format: 'esm', write: false })).outputFiles[0].text;
  };
  const both = await bundle('emitloop', 'emitloop/light');
  for (const shared of ['is not an option', 'emitloopProbe', 'The loop fell']) {
    expect(both.split(shared), shared).toHaveLength(2);
  }
  expect(both).toContain('flatMapLatest');
  expect(await bundle('emitloop/light')).not.toContain('flatMapLatest');
});

test('by require, the two entries throw errors of the same class', async () => {
  const output = await runModule(
    `const require = (await import('node:module')).createRequire(import.meta.url);
    const target = new EventTarget();
    const wait = require('emitloop/light').once(target, 'open', { doneOn: 'close' });
    target.dispatchEvent(new Event('close'));
    console.log(await wait.catch((error) => error.constructor === require('emitloop').ClosedError));`,
  );
  expect(output).toBe('true\n');
});

test.each([
  [`await import('emitloop')`, `require('emitloop/light')`],
  [`require('emitloop')`, `await import('emitloop/light')`],
])('%s reads a loop of %s without losing an item', async (main, light) => {
  const output = await runModule(
    `const require = (await import('node:module')).createRequire(import.meta.url);
    const [{ from, OverflowError }, { iterate }] = [${main}, ${light}];
    const door = new (require('node:events'))();
    const flow = from(iterate(door, 'knock', { maxBuffered: 2 }).payloads());
    for (const n of [1, 2, 3]) door.emit('knock', n);
    const items = [await flow.read({ timeout: 0 }), await flow.read()];
    const error = await flow.next().catch((error) => error);
    console.log(items, error instanceof OverflowError, door.eventNames());`,
  );
  expect(output).toBe('[ 1, 2 ] true []\n');
});

/** The file and the line that the first such frame of a stack points to. */
function placeOf(frame: RegExp, stack: string) {
  const [, path, number] = new RegExp(`${frame.source}.*?([^\\s(]+):(\\d+):\\d+`).exec(stack)!;
  const text = readFileSync(path, 'utf8');
  return { path, text, line: text.split('\n')[Number(number) - 1] };
}

test.each([
  ['import', `await import('emitloop')`],
  ['require', `(await import('node:module')).createRequire(import.meta.url)('emitloop')`],
])('by %s, a stack leads to the line of the source that threw', async (_, library) => {
  const stack = await runModule(
    `const { Channel } = ${library};
    try { new Channel({ capacity: -1 }); } catch (error) { console.log(error.stack); }`,
    '--enable-source-maps',
  );
  const [thrower, constructor] = [/at /, /at new Channel /].map((frame) => placeOf(frame, stack));
  for (const { path } of [thrower, constructor])
    expect(relative(root, path)).toMatch(/^src\b.*\.ts$/);
  expect(thrower.line).toMatch(/new \w+\(/);
  expect(constructor.text).toMatch(/\bclass Channel\b/);
});
