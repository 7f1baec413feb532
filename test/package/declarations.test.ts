import ts from 'typescript';
import { expect, test } from 'vitest';
import { createEditor } from '../support/compiler.js';

const editor = createEditor({ declaration: true });
const entry = editor.open(`export * from 'emitloop';`);
const program = editor.service.getProgram()!;
const checker = program.getTypeChecker();
const exported = checker
  .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry.path)!)!)
  .map((alias) => ({ name: alias.name, symbol: checker.getAliasedSymbol(alias) }));

const SLOTS = [1, 2, 3, 4, 5, 6, 7, 8];
const overloadsOf = (prefix: string) => `{
  ${SLOTS.map((at) => `${prefix}(...args: infer Args${at}): infer Result${at};`).join('\n')}
} ? [${SLOTS.map((at) => `Args${at}, Result${at}`).join(', ')}]`;

/** `opened` takes a type apart, so that a declaration has to spell out each of its parts. */
const HELPERS = `import * as emitloop from 'emitloop';
  type Calls<It> = It extends {} | ${overloadsOf('')} : never;
  type Constructions<It> = It extends {} | ${overloadsOf('new ')} : never;
  type Members<It> = It extends object ? { [Key in keyof It & string]: It[Key] } : It;
  declare function opened<It>(value: It): [Calls<It>, Constructions<It>, Members<It>];
  declare function wrapped<Args extends readonly any[], Result>(
    call: (...args: Args) => Result,
  ): (...args: Args) => Result;`;

/** Expressions for an export and for each of its members, with the type of each. */
function usesOf({ name, symbol }: (typeof exported)[number]) {
  const uses: [string, ts.Type][] = [];
  if (symbol.flags & ts.SymbolFlags.Value) {
    uses.push([`emitloop.${name}`, checker.getTypeOfSymbol(symbol)]);
  }
  if (symbol.flags & ts.SymbolFlags.Type) {
    const { typeParameters = [] } = symbol.declarations![0] as ts.InterfaceDeclaration;
    const given = typeParameters.filter((each) => !each.default).map(() => 'any');
    const value = `(null! as emitloop.${name}${given.length ? `<${given.join()}>` : ''})`;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    uses.push([value, type]);
    for (const member of type.isClassOrInterface() ? type.getProperties() : []) {
      if (/^\w+$/.test(member.name) && !member.name.startsWith('__')) {
        uses.push([`${value}.${member.name}`, checker.getTypeOfSymbol(member)]);
      }
    }
  }
  return uses;
}

const modules = exported.map((each) => {
  const lines = usesOf(each).flatMap(([value, type], at) => [
    `export const whole${at} = ${value};`,
    `export const parts${at} = opened(${value});`,
    // A lone signature stays generic through a wrapper.
    type.getCallSignatures().length === 1 ? `export const wrapper${at} = wrapped(${value});` : '',
  ]);
  return { name: each.name, ...editor.open([HELPERS, ...lines].join('\n')) };
});

test.each(modules)('whatever $name mentions can be named in a declaration', ({ path }) => {
  expect(editor.errorsIn(path)).toEqual([]);
});

const hidden = editor.open(`interface Hidden { at: number }
  export declare function take(options: Hidden): void;`);
const user = editor.open(`${HELPERS}
  import { take } from '${hidden.path.replaceAll('\\', '/').replace(/ts$/, 'js')}';
  export const parts = opened(take);`);

test('the check finds an interface that is not exported', () => {
  expect(modules.length).toBeGreaterThan(30);
  expect(editor.errorsIn(user.path)).toEqual([expect.stringContaining('cannot be named')]);
});

const WRAPPED = `import { iterate, once } from 'emitloop';
  import type { Emitter } from 'nanoevents';
  export declare class Bus<Events> {
    on<Name extends keyof Events>(name: Name, listener: (value: Events[Name]) => void): this;
  }
  export type Listeners = { tick(at: number): void };`;

test.each([
  [
    `class Link<Events> extends Bus<Events & { closed: number }> {
      read() { return iterate(this, 'closed').payloads(); }
    }`,
    'read(): Flow<(Events & { closed: number; })["closed"]>;',
  ],
  [
    `function read<Events extends { stroke: number }>(bus: Bus<Events>) {
      return iterate(bus, 'stroke').payloads();
    }`,
    'Flow<Events["stroke"]>;',
  ],
  [
    `class Shop<Events> extends Bus<Events> {
      read<Name extends keyof Events>(name: Name) { return iterate(this, name); }
    }`,
    'Flow<EmittedByName<this, Name>[Name]>;',
  ],
  [
    `async function read<Name extends 'tick'>(source: Emitter<Listeners>, name: Name) {
      return (await once(source, name)).args;
    }`,
    'Promise<EventArgs<Emitter<Listeners>, Name>>;',
  ],
  [
    `function read<Source extends Emitter<Listeners>, Name extends 'tick'>(source: Source, name: Name) {
      return iterate(source, name).payloads();
    }`,
    'Flow<EventPayload<Source, Name, 0>>;',
  ],
])('the declaration of %s is short, and uses exported names', (code, result) => {
  const { path } = editor.open(`${WRAPPED}\nexport ${code}`);
  expect(editor.errorsIn(path)).toEqual([]);
  const [{ text }] = editor.service.getEmitOutput(path, true, true).outputFiles;
  expect(text.replace(/import\(".*?"\)\./g, '').replace(/\s+/g, ' ')).toContain(result);
});
