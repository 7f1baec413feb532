import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { drawEditor } from '../../scripts/editor-picture.js';
import { createEditor } from '../support/compiler.js';
import { root, runModule } from '../support/process.js';

const editor = createEditor();
const read = (path: string) => readFileSync(join(root, path), 'utf8');
const snippetsIn = (text: string) =>
  [...text.matchAll(/```ts\n([^]*?)```/g)].map(([, code]) => code);
const openAll = (text: string) => snippetsIn(text).map((code) => ({ code, ...editor.open(code) }));

const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
const pages = [
  'README.md',
  'CONTRIBUTING.md',
  'examples/README.md',
  ...docs.map((name) => `docs/${name}`),
];
const snippets = [
  // The reference has only signatures and the examples of the hover text.
  ...pages
    .filter((page) => page !== 'docs/api.md')
    .flatMap((page) => openAll(read(page)).map((snippet) => ({ ...snippet, page }))),
  ...openAll(read('dist/declarations.d.ts').replace(/^ *\* ?/gm, '')).map((snippet) => ({
    ...snippet,
    page: 'the hover text',
  })),
];
const entry = editor.open(`export * from 'emitloop';`);

test.each(snippets)('snippet %#, in $page, compiles', ({ path, code }) => {
  expect(editor.errorsIn(path), code).toEqual([]);
});

/** What a snippet cannot have here: a browser, a server, or a value that it only declares. */
const NEEDS_MORE = /\b(document|window|navigator|localhost|fetch|declare|stdin)\b/;

test.concurrent.each(snippets.filter(({ code }) => !NEEDS_MORE.test(code)))(
  'snippet %# that needs no server, in $page, runs and prints what its arrows say',
  async ({ code }) => {
    const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 };
    const output = await runModule(ts.transpileModule(code, { compilerOptions }).outputText);
    const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => `${line}\n`).join('');
    expect(output, code).toEqual(promised || expect.any(String));
  },
);

test('the picture of the editor is what the language service says today', () => {
  expect(read('docs/editor.svg'), 'Run `npm run picture`.').toBe(drawEditor());
});

test('every option has hover text with its default, and every public member has some', () => {
  const file = editor.service.getProgram()!.getSourceFile(join(root, 'dist/declarations.d.ts'))!;
  const textOf = (node: ts.Node) => file.text.slice(node.pos, node.getStart(file));
  const membersOf = (isWanted: (node: ts.Statement) => boolean) =>
    file.statements
      .filter(isWanted)
      .flatMap((node) => [...(node as ts.InterfaceDeclaration).members]);
  const options = membersOf(
    (node) => ts.isInterfaceDeclaration(node) && /Options$|^RateLimit$/.test(node.name.text),
  );
  const members = membersOf(ts.isClassDeclaration)
    .filter(({ name }) => name && ts.isIdentifier(name) && !['name', 'code'].includes(name.text))
    .filter((member, at, all) => member.name?.getText(file) !== all[at - 1]?.name?.getText(file));
  const lacking = [
    ...options.filter((option) => !/@default|Required/.test(textOf(option))),
    ...members.filter((member) => !textOf(member).includes('/**')),
  ];
  expect(Math.min(options.length, members.length)).toBeGreaterThan(40);
  expect(lacking.map((node) => node.getText(file))).toEqual([]);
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

test('the React and Vue guide shows the code that frameworks.test.js runs', () => {
  const [shown, tested] = ['docs/react-and-vue.md', 'docs/testing.md'].map((page) =>
    read(page).match(/```tsx\n[^]*?```/g),
  );
  expect(shown).toHaveLength(2);
  expect(shown).toEqual(tested);
});

const proseOf = (page: string) => read(page).replace(/^```[^]*?^```/gm, '');

/** The anchors that GitHub makes for a page's headings. A repeated one gets a number. */
function anchorsOf(page: string) {
  const slugs = [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((other) => other === slug).length;
    return earlier ? `${slug}-${earlier}` : slug;
  });
}

describe.each(pages)('%s', (page) => {
  test('links only to files that exist', () => {
    const links = [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, link]) => link);
    expect(links.filter((link) => !existsSync(join(root, dirname(page), link)))).toEqual([]);
  });

  test('links only to headings that exist', () => {
    const links = [...proseOf(page).matchAll(/\]\(([\w./-]+\.md)?#([^)]+)\)/g)];
    const broken = links.filter(
      ([, file, anchor]) => !anchorsOf(file ? join(dirname(page), file) : page).includes(anchor),
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
