import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { internalNames } from '../../tsup.names.js';
import { root } from '../support/process.js';

function namesIn(file: ts.SourceFile, nameOf: (node: ts.Node) => string | false | undefined) {
  const names = new Set<string>();
  const visit = (node: ts.Node) => {
    names.add(nameOf(node) || '');
    ts.forEachChild(node, visit);
  };
  visit(file);
  return internalNames.filter((name) => names.has(name));
}

/** These strings name an argument in a message, or a phase. None is used as a key. */
const LABELS = ['count', 'names', 'inner', 'over'];

const memberName = (node: ts.Node) =>
  (ts.isClassElement(node) || ts.isTypeElement(node) || ts.isObjectLiteralElement(node)) &&
  node.name?.getText();

const { options } = ts.convertCompilerOptionsFromJson(
  JSON.parse(readFileSync(join(root, 'tsconfig.json'), 'utf8')).compilerOptions,
  root,
);
const program = ts.createProgram([join(root, 'src/declarations.ts')], options);
const checker = program.getTypeChecker();
const isOurs = (file: ts.SourceFile) => !file.isDeclarationFile;
const sources = program.getSourceFiles().filter(isOurs);

test.each(['dist/declarations.d.ts', 'src/core/brand.ts'])(
  'no shortened name is a member of a type in %s, which others rely on',
  (path) => {
    const text = readFileSync(join(root, path), 'utf8');
    const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
    expect(namesIn(file, memberName)).toEqual([]);
  },
);

test('no shortened name is written as a string, or read from a type that is not ours', () => {
  const isForeign = (object: ts.Node, name: string) => {
    const type = checker.getApparentType(checker.getTypeAtLocation(object).getNonNullableType());
    return !type.getProperty(name)?.declarations?.every((each) => isOurs(each.getSourceFile()));
  };
  const unsafeName = (node: ts.Node) => {
    if (ts.isStringLiteralLike(node))
      return !LABELS.includes(node.text) && !ts.isLiteralTypeNode(node.parent) && node.text;
    const isBinding = ts.isBindingElement(node) && ts.isObjectBindingPattern(node.parent);
    if (!isBinding && !ts.isPropertyAccessExpression(node)) return false;
    const name = (node.propertyName ?? node.name).getText();
    const object = isBinding ? node.parent : node.expression;
    return internalNames.includes(name) && isForeign(object, name) && name;
  };
  expect(sources.flatMap((file) => namesIn(file, unsafeName))).toEqual([]);
});

test('every shortened name is a member of something in the source', () => {
  const declared = new Set(sources.flatMap((file) => namesIn(file, memberName)));
  expect(internalNames.filter((name) => !declared.has(name))).toEqual([]);
});
