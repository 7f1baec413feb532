import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { corpus } from './cases.js';
import { compilerOptions, inProject } from './project.js';
import { score } from './score.js';

const budgetOf = ({ package: name }) => (name === 'electron' ? 50_000 : 12_000);

/** Counts the type instantiations in checking one file, with a fresh checker each time. */
function counterIn(folder) {
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, folder);
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  const parsed = new Map();
  host.getSourceFile = (path, ...rest) =>
    parsed.get(path) ?? parsed.set(path, getSourceFile(path, ...rest)).get(path);
  host.getCurrentDirectory = () => folder;
  return (name) => {
    const program = ts.createProgram([join(folder, name)], options, host);
    assert.deepEqual(program.getSemanticDiagnostics(program.getSourceFile(join(folder, name))), []);
    return program.getInstantiationCount();
  };
}

test('one call stays within its budget of instantiations', async (t) => {
  const files = {};
  corpus.forEach(({ prelude, event }, at) => {
    files[`without${at}.ts`] = `import { iterate } from 'emitloop';\n${prelude}\n`;
    files[`with${at}.ts`] = `${files[`without${at}.ts`]}
      for await (const { args } of iterate(source, [${event}])) args.length;`;
  });
  const costs = await inProject(files, {}, (folder) => {
    const count = counterIn(folder);
    return corpus.map((each, at) => ({
      ...each,
      cost: count(`with${at}.ts`) - count(`without${at}.ts`),
    }));
  });
  const describe = ({ id, cost }) => `${id} ${cost}`;
  costs.sort((a, b) => a.cost - b.cost);
  t.diagnostic(`least ${costs[0].cost}, median ${costs[costs.length >> 1].cost}`);
  t.diagnostic(`most: ${costs.slice(-8).map(describe).join(', ')}`);
  assert.deepEqual(
    costs.filter((each) => !(each.cost > 0 && each.cost <= budgetOf(each))).map(describe),
    [],
  );
});

test('the whole corpus stays within 300,000 instantiations', async (t) => {
  const { instantiations } = await score('iterate', corpus);
  t.diagnostic(`${instantiations} instantiations`);
  assert.ok(instantiations <= 300_000, `${instantiations} instantiations`);
});
