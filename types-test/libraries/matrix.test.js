// The alarm: inference leans on undocumented checker behaviour, so every compiler is asked.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { describe, test } from 'node:test';
import { casesFor } from './cases.js';
import { compile, here } from './project.js';
import { firstOfEachEmitter, score } from './score.js';

const MAIN = { typescript: '5.9', node: 22 };
const setups = [
  { typescript: '5.4', node: 20 },
  MAIN,
  { typescript: '5.9', node: 26 },
  { typescript: '6', node: 24 },
  { typescript: '7', node: 26 },
];

/** Settings other than plain `strict`, which change what extends what. */
const SETTINGS = [
  { strict: false },
  { strictNullChecks: false },
  { exactOptionalPropertyTypes: true },
];

/** Emitters that declare no names, so that `strict` has nothing to check against. */
const NAMELESS = ['eventemitter2', 'dom-EventTarget', 'node-EventEmitter-plain'];
/** Cases whose name only a catch-all takes, and which `strict` therefore refuses. */
const UNDECLARED = [
  'socket.io-client-default/chat',
  'eventsource/custom',
  'dom-EventSource/custom',
];

const other = (results, ...verdicts) =>
  results
    .filter(({ verdict }) => !verdicts.includes(verdict))
    .map(({ id, verdict, got }) => `${id}: ${verdict}, ${got}`);
const emittersOf = (cases) => firstOfEachEmitter(cases).map(({ emitter }) => emitter);
const errorsIn = (output) => output.split('\n').filter((line) => line.includes('error TS'));
const read = (path) => readFileSync(here(path), 'utf8');
const filesOf = (...tests) => ({
  ...Object.fromEntries(tests.map((name) => [`${name}.ts`, read(`../${name}.test-d.ts`)])),
  'exact.d.ts': read('../exact.d.ts'),
});

for (const setup of setups) {
  describe(`TypeScript ${setup.typescript}, @types/node ${setup.node}`, { concurrency: 2 }, () => {
    const cases = casesFor(setup);
    const options = setup === MAIN ? ['doneOn', 'throwOn'] : [];

    for (const contender of ['oracle', 'iterate', 'once', 'emiterator', ...options]) {
      test(`${contender} is exact, and refuses a misspelt name where the emitter does`, async () => {
        const { results, refusesTypo } = await score(contender, cases, setup);
        assert.deepEqual(other(results, 'exact'), []);
        assert.deepEqual(refusesTypo, emittersOf(cases.filter((each) => each.rejectsTypo)));
      });
    }

    for (const contender of setup === MAIN ? ['strict', 'strict doneOn'] : ['strict']) {
      test(`${contender} refuses a misspelt name wherever names are declared`, async () => {
        const declared = cases.filter(
          ({ id, emitter }) => !UNDECLARED.includes(id) && !NAMELESS.includes(emitter),
        );
        const { results, refusesTypo } = await score(contender, declared, setup);
        assert.deepEqual(other(results, 'exact'), []);
        assert.deepEqual(refusesTypo, emittersOf(declared));
      });
    }

    test('the typing styles compile', async () => {
      const files = filesOf(
        'shapes',
        'styles',
        'rare-styles',
        'settings',
        'filter',
        'soundness',
        'light',
      );
      assert.deepEqual(errorsIn(await compile(files, setup)), []);
    });

    test('stores, Observables and bare iterators give their items', async () => {
      const files = { ...filesOf('streamable'), 'stores.ts': read('stores.ts') };
      assert.deepEqual(errorsIn(await compile(files, setup)), []);
    });

    test('an emitter that needs a filter is refused', async () => {
      assert.deepEqual(errorsIn(await compile({ 'refused.ts': read('refused.ts') }, setup)), []);
    });

    test('wrappers compile, and their declarations can be published', async () => {
      const files = filesOf(
        'wrappers',
        'options',
        'own-events',
        'generic-names',
        'amend',
        'passed-options',
        'names',
      );
      const options = { noEmit: false, declaration: true, emitDeclarationOnly: true };
      assert.deepEqual(errorsIn(await compile(files, { ...setup, options })), []);
    });

    for (const options of SETTINGS) {
      test(`the typing styles compile with ${JSON.stringify(options)}`, async () => {
        // `shapes` spells out an optional argument, which that setting changes for a listener too.
        const shapes = options.exactOptionalPropertyTypes ? [] : ['shapes'];
        const files = filesOf(...shapes, 'rare-styles', 'settings', 'wrappers');
        assert.deepEqual(errorsIn(await compile(files, { ...setup, options })), []);
      });
    }

    for (const lib of [['es2022', 'dom'], ['es2022']]) {
      test(`our declarations compile with skipLibCheck off, and only ${lib}`, async () => {
        const options = { skipLibCheck: false, types: [], lib, exactOptionalPropertyTypes: true };
        const output = await compile(
          { 'main.ts': "export * from 'emitloop';" },
          { ...setup, options },
        );
        assert.deepEqual(errorsIn(output), []);
      });
    }
  });
}

test('with the undocumented step off, types only widen', async () => {
  const patch = (text) => text.replace('> extends Union {', '> {');
  const { results } = await score('iterate', casesFor(MAIN), { ...MAIN, patch });
  assert.deepEqual(other(results, 'exact', 'wider', 'loose'), []);
  assert.ok(other(results, 'exact').length > 10, 'the step was not switched off');
});
