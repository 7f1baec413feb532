import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { createEditor } from '../support/compiler.js';
import { root } from '../support/process.js';

const editor = createEditor();
const read = (path: string) => readFileSync(join(root, path), 'utf8');
const snippetsIn = (text: string) =>
  [...text.matchAll(/```ts\n([^]*?)```/g)].map(([, code]) => code);
const openAll = (text: string) => snippetsIn(text).map((code) => ({ code, ...editor.open(code) }));

const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
const pages = ['README.md', 'examples/README.md', ...docs.map((name) => `docs/${name}`)];
const snippets = [
  ...pages.flatMap((page) => openAll(read(page)).map((snippet) => ({ ...snippet, page }))),
  ...openAll(read('dist/index.d.ts').replace(/^ *\* ?/gm, '')).map((snippet) => ({
    ...snippet,
    page: 'the hover text',
  })),
];
const entry = editor.open(`export * from 'emitloop';`);

test.each(snippets)('snippet %#, in $page, compiles', ({ path, code }) => {
  expect(editor.errorsIn(path), code).toEqual([]);
});

test('every export has hover text with an example, and is in the docs', () => {
  const program = editor.service.getProgram()!;
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(entry.path)!)!,
  );
  const manual = pages.map(read).join('\n');
  const lacking = exported.filter((alias) => {
    const symbol = checker.getAliasedSymbol(alias);
    const text = ts.displayPartsToString(symbol.getDocumentationComment(checker));
    const hasExample = symbol.getJsDocTags(checker).some(({ name }) => name === 'example');
    return !text || !hasExample || !manual.includes(`\`${alias.name}`);
  });
  expect(exported.length).toBeGreaterThan(20);
  expect(lacking.map(({ name }) => name)).toEqual([]);
});

describe.each(pages)('%s', (page) => {
  test('links only to files that exist', () => {
    const links = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) => link);
    expect(links.filter((link) => !existsSync(join(root, dirname(page), link)))).toEqual([]);
  });
});
