import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { root } from './support/process.js';

/** Each folder, and the others that it may import. docs/architecture.md says why. */
const mayImport: Record<string, string[]> = {
  types: [],
  core: [],
  queue: ['core'],
  adapters: ['core', 'queue'],
  iterators: ['core', 'queue', 'adapters', 'types'],
  operators: ['core', 'iterators', 'types'],
  flow: ['core', 'operators', 'types'],
  events: ['core', 'queue', 'adapters', 'flow', 'types'],
  sources: ['core', 'iterators', 'queue', 'flow', 'types'],
  light: ['core', 'queue', 'adapters', 'events', 'sources', 'types'],
  work: ['core', 'iterators', 'flow', 'sources', 'types'],
};

const src = join(root, 'src');
const imports = new Map(
  readdirSync(src, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => file.replaceAll('\\', '/'))
    .map((file) => [
      file,
      ts
        .preProcessFile(readFileSync(join(src, file), 'utf8'))
        .importedFiles.map(({ fileName }) =>
          posix.join(posix.dirname(file), fileName.replace(/js$/, 'ts')),
        ),
    ]),
);

test('no import, of values or of types, forms a cycle', () => {
  const cleared = new Set<string>();
  const visit = (file: string, path: string[]) => {
    expect(path, `a cycle through ${file}`).not.toContain(file);
    if (!cleared.has(file)) imports.get(file)!.forEach((next) => visit(next, [...path, file]));
    cleared.add(file);
  };
  for (const entry of ['index.ts', 'light.ts', 'declarations.ts']) visit(entry, []);
  expect([...cleared].sort()).toEqual([...imports.keys()].sort());
});

test('imports point one way between the folders', () => {
  const wrong = [...imports].flatMap(([file, targets]) => {
    const folder = posix.dirname(file);
    if (folder === '.') return [];
    const allowed = [folder, ...mayImport[folder]];
    return targets
      .filter((target) => !allowed.includes(posix.dirname(target)))
      .map((target) => `${file} → ${target}`);
  });
  expect(wrong).toEqual([]);
});
