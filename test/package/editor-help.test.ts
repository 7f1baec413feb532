import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { createEditor } from '../support/compiler.js';

const editor = createEditor();

/** Opened before any test asks, so that the language service builds one program and not one each. */
const open = (code: string) => ({
  code,
  ...editor.open(`import { EventEmitter } from 'node:events';
    import { emiterator, iterate, once, type IterateOptions } from 'emitloop';
    import { TypedEmitter } from 'tiny-typed-emitter';
    import { WebSocket } from 'ws';
    interface Chat { message(text: string): void; ping(): void; close(): void }
    type Tuples = { message: [text: string]; ping: []; close: [] };
    declare const tiny: TypedEmitter<{ message(text: string): void; ping(): void; close(): void }>;
    declare const node: EventEmitter<Tuples>;
    declare const socket: WebSocket;
    declare const input: HTMLInputElement;
    declare const options: IterateOptions;
    ${code}`),
});
type Opened = ReturnType<typeof open>;

function hover({ path, cursor }: Opened) {
  const info = editor.service.getQuickInfoAtPosition(path, cursor);
  return {
    type: ts.displayPartsToString(info?.displayParts).replace(/\s+/g, ' '),
    doc: ts.displayPartsToString(info?.documentation),
  };
}

describe.each(['TypedEmitter<Chat>', 'EventEmitter<Tuples>', 'WebSocket', 'RTCDataChannel'])(
  'the names of a %s complete',
  (base) => {
    const calls = ['iterate', 'once'].flatMap((call) =>
      [
        `'‸'`,
        `'cl‸'`,
        `['‸']`,
        `['message', '‸']`,
        `'‸', { doneOn: 'message' }`,
        `['‸'], { strict: true }`,
        `'message', { doneOn: '‸' }`,
      ].map((rest) => `${call}(SOURCE, ${rest})`),
    );
    const places = [...calls, `iterate(SOURCE, '‸', options)`].flatMap((call) => [
      open(`class Mine extends ${base} { read() { ${call.replace('SOURCE', 'this')}; } }`),
      open(`function read<It extends ${base}>(it: It) { ${call.replace('SOURCE', 'it')}; }`),
    ]);

    test.each(places)('in $code', ({ path, cursor }) => {
      const { entries } = editor.service.getCompletionsAtPosition(path, cursor, {}) ?? {};
      expect(entries?.map(({ name }) => name)).toContain('close');
    });
  },
);

const CHAT = '{ event: "message"; args: [text: string]; } | { event: "ping"; args: []; }';
const KEYS =
  '{ event: "keydown"; args: [ev: KeyboardEvent]; } | { event: "keyup"; args: [ev: KeyboardEvent]; }';

test.each(
  [
    [`‸iterate(tiny, ['message', 'ping'], { doneOn: 'close' })`, `Flow<${CHAT}>`],
    [`‸iterate(node, ['message', 'ping'])`, `Flow<${CHAT}>`],
    [`‸once(tiny, ['message', 'ping'])`, `Promise<${CHAT}>`],
    [`‸iterate(input, ['keydown', 'keyup'], { doneOn: 'blur', strict: true })`, `Flow<${KEYS}>`],
    [`‸once(window, ['keydown', 'keyup'])`, `Promise<${KEYS}>`],
    [`‸iterate(socket, ['message', 'ping'])`, '[data: Buffer<ArrayBufferLike>]; }>'],
  ].map(([code, result]) => ({ ...open(code), result })),
)('the hover on $code is short, and shows the result whole', (place) => {
  const { type } = hover(place);
  expect(type).toContain(place.result);
  expect(type.length).toBeLessThan(500);
});

const onThis = open(
  `class Mine extends TypedEmitter<Chat> { read() { ‸iterate(this, ['message', 'ping']); } }`,
);
test('the hover on a call with this shows the result whole', () => {
  expect(hover(onThis).type).toContain(`Flow<${CHAT}>`);
});

test.each(
  [
    `iterate(input, 'keydown', { ‸doneOn: 'blur' })`,
    `iterate(tiny, 'message', { ‸throwOn: 'close' })`,
    `iterate(input, 'keydown', { ‸onEmit: () => {} })`,
    `iterate(input, 'keydown', { ‸backpressure: false })`,
    `once(socket, 'message', { ‸timeout: 1 })`,
  ].map(open),
)('the hover on the option in $code is short, and has its text', (place) => {
  const { type, doc } = hover(place);
  expect(type).toMatch(/^\(property\) \w+\?: /);
  expect(type.length).toBeLessThan(150);
  expect(doc).not.toBe('');
});

const entry = editor.open(`export * from 'emitloop';`);
test.each(['iterate', 'once', 'emiterator'])('each overload of %s has a doc of its own', (name) => {
  const program = editor.service.getProgram()!;
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(entry.path)!)!;
  const symbol = checker.tryGetMemberInModuleExports(name, module)!;
  const overloads = checker.getTypeOfSymbol(symbol).getCallSignatures();
  expect(overloads.length).toBeGreaterThan(1);
  for (const overload of overloads) {
    const doc = ts.displayPartsToString(overload.getDocumentationComment(checker));
    expect(doc).toContain('`{ event, args }`');
    expect(doc).not.toMatch(/the same|being last|overload/i);
    const documented = overload
      .getJsDocTags()
      .filter((tag) => tag.name === 'param')
      .map((tag) => tag.text?.[0].text);
    expect(documented).toEqual(overload.parameters.map((parameter) => parameter.name));
  }
});

test.each(
  [
    [`iterate(tiny, 'ping').match({ ping() {}, close() {} })`, 'gives no event of this name'],
    [
      `const all = { ping() {}, close() {} }; iterate(tiny, 'ping').match(all)`,
      'gives no event of this name',
    ],
    [`iterate(tiny, 'message', () => {})`, 'options, not a listener'],
    [`iterate(socket, ['message'], console.log)`, 'options, not a listener'],
    [`once(input, 'keydown', async (event: Event) => event)`, 'options, not a listener'],
    [`class Mine extends WebSocket { f = once(this, 'open', () => 1) }`, 'options, not a listener'],
    [
      `declare const room: { on(name: 'row', filter: object, listener: () => void): void };
      iterate(room, 'row')`,
      'use subscribe',
    ],
  ].map(([code, words]) => ({ ...open(code), words })),
)('the error for $code says in words what is wrong', ({ path, words }) => {
  expect(editor.errorsIn(path)).toEqual([expect.stringContaining(words)]);
});
