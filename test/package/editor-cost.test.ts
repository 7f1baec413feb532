import { expect, test } from 'vitest';
import { createEditor } from '../support/compiler.js';

const SETUP = `import { iterate, once } from 'emitloop';
  interface Events { open: [url: string]; close: [code: number] }
  declare class Door {
    on<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): this;
  }
  declare const door: Door;`;

const editor = createEditor({ types: [], lib: ['lib.es2022.d.ts'] });

/** Each new file makes a new checker, which has counted nothing yet. */
const open = (code: string) => editor.open(`${SETUP}\n${code}`);
const instantiations = () => editor.service.getProgram()!.getInstantiationCount();

test.each([
  `iterate(door, 'opne')`,
  `once(door, 'open', { doneOn: 'clsoe' })`,
  `class Gate extends Door { read = iterate(this, 'opne') }`,
])('the mistake in %s costs at most 12,000 instantiations', (code) => {
  expect(editor.errorsIn(open(code).path)).toHaveLength(1);
  expect(instantiations()).toBeLessThanOrEqual(12_000);
});

test.each([
  `iterate(door, '‸')`,
  `iterate(door, ['open', '‸'])`,
  `once(door, 'open', { doneOn: '‸' })`,
  `class Gate extends Door { read = iterate(this, '‸') }`,
])('the completion in %s costs at most 15,000 instantiations', (code) => {
  const { path, cursor } = open(code);
  const { entries } = editor.service.getCompletionsAtPosition(path, cursor, {})!;
  expect(entries.map(({ name }) => name)).toContain('close');
  expect(instantiations()).toBeLessThanOrEqual(15_000);
});
