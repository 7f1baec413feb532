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
      const files = {
        'shapes.ts': read('../shapes.test-d.ts'),
        'styles.ts': read('../styles.test-d.ts'),
        'exact.d.ts': read('../exact.d.ts'),
      };
      assert.deepEqual(errorsIn(await compile(files, setup)), []);
    });

    test('stores, Observables and bare iterators give their items', async () => {
      const files = {
        'streamable.ts': read('../streamable.test-d.ts'),
        'stores.ts': read('stores.ts'),
        'exact.d.ts': read('../exact.d.ts'),
      };
      assert.deepEqual(errorsIn(await compile(files, setup)), []);
    });

    test('wrappers compile, and their declarations can be published', async () => {
      const files = {
        'wrappers.ts': read('../wrappers.test-d.ts'),
        'exact.d.ts': read('../exact.d.ts'),
      };
      const options = { noEmit: false, declaration: true, emitDeclarationOnly: true };
      assert.deepEqual(errorsIn(await compile(files, { ...setup, options })), []);
    });

    test('our declarations compile with skipLibCheck off', async () => {
      const options = { skipLibCheck: false, types: [], lib: ['es2022', 'dom'] };
      const output = await compile(
        { 'main.ts': "export * from 'emitloop';" },
        { ...setup, options },
      );
      assert.deepEqual(errorsIn(output), []);
    });
  });
}

test('with the undocumented step off, types only widen', async () => {
  const patch = (text) => text.replace('> extends Union {', '> {');
  const { results } = await score('iterate', casesFor(MAIN), { ...MAIN, patch });
  assert.deepEqual(other(results, 'exact', 'wider', 'loose'), []);
  assert.ok(other(results, 'exact').length > 10, 'the step was not switched off');
});
