// TypeScript cannot derive one set of overloads from another, so the light entry repeats those of
// the main entry. This test fails if only one of the two is changed.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { root } from '../support/process.js';

/** The text of each overload in a file, with no white space and no trailing commas. */
function overloadsIn(path: string) {
  const text = readFileSync(join(root, 'src', path), 'utf8');
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
  return file.statements
    .filter((node) => ts.isFunctionDeclaration(node) && !node.body)
    .map((node) =>
      node
        .getText(file)
        .replace(/\s/g, '')
        .replace(/,([>)])/g, '$1'),
    );
}

test.each([
  ['iterate', 'lightIterate'],
  ['once', 'lightOnce'],
])('the light %s has the overloads of the main one, without via', (name, lightName) => {
  const expected = overloadsIn(`events/${name}.ts`).map((overload) =>
    overload
      .replace(`function${name}<`, `function${lightName}<`)
      .replace(`'${name}'`, `'${lightName}'`)
      .replace('):Flow<', '):Loop<')
      .replace('constViaextendsViaFor<Source>|undefined=undefined,', '')
      .replaceAll('Through<Source,Via>', 'Source')
      .replaceAll('Seen<Source,On,Add,AddEvent,Via>', 'Legible<Source,On,Add,AddEvent>')
      .replace(/:For(Loop|Once)<(.*?),Via,/, ':ForLight$1<$2,')
      .replace(',Via,', ',undefined,'),
  );
  expect(expected).not.toEqual([]);
  expect(overloadsIn(`light/${name}.ts`)).toEqual(expected);
});
