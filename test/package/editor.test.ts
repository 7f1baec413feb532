import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { createEditor } from '../support/compiler.js';

const editor = createEditor();
const open = (code: string) =>
  editor.open(`import { EventEmitter } from 'node:events';
    import { emiterator, iterate, once } from 'emitloop';
    import { TypedEmitter } from 'tiny-typed-emitter';
    import { WebSocket, type RawData } from 'ws';
    declare const socket: WebSocket;
    declare const tiny: TypedEmitter<{ message(text: string): void; ping(): void; close(): void }>;
    declare const node: EventEmitter<{ message: [text: string]; ping: []; close: [] }>;
    declare const dom: RTCDataChannel;
    ${code}`);

function completions(code: string) {
  const { path, cursor } = open(code);
  return editor.service.getCompletionsAtPosition(path, cursor, {})?.entries.map(({ name }) => name);
}

function hover(code: string) {
  const { path, cursor } = open(code);
  const parts = editor.service.getQuickInfoAtPosition(path, cursor)?.displayParts;
  return ts.displayPartsToString(parts).replace(/\s+/g, ' ');
}

describe.each(['socket', 'tiny', 'node', 'dom'])('the names of %s complete', (source) => {
  test.each([
    `iterate(${source}, '‸')`,
    `iterate(${source}, ['‸'])`,
    `iterate(${source}, ['message', '‸'])`,
    `iterate(${source}, ['message', 'cl‸'], { strict: true })`,
    `iterate(${source}, 'message', { doneOn: '‸' })`,
    `iterate(${source}, 'message', { doneOn: 'message', throwOn: ['message', '‸'] })`,
    `once(${source}, ['message', '‸'])`,
    `emiterator(${source}, ['message'], ['‸'])`,
  ])('in %s', (code) => expect(completions(code)).toContain('close'));
});

test('names complete on this', () => {
  const code = `class Chat extends WebSocket { read = iterate(this, ['message', '‸']); }`;
  expect(completions(code)).toContain('close');
});

test('an item hovers as plain objects', () => {
  const message = '{ event: "message"; args: [data: WebSocket.RawData, isBinary: boolean]; }';
  expect(hover(`for await (const ‸item of iterate(socket, ['message', 'ping']));`)).toBe(
    `const item: ${message} | { event: "ping"; args: [data: Buffer<ArrayBufferLike>]; }`,
  );
  expect(hover(`const ‸flow = iterate(socket, 'message');`)).toBe(`const flow: Flow<${message}>`);
  expect(hover(`const ‸item = await once(tiny, ['message', 'ping']);`)).toBe(
    'const item: { event: "message"; args: [text: string]; } | { event: "ping"; args: []; }',
  );
});

test.each([
  `iterate(tiny, 'mesage')`,
  `iterate(tiny, ['ping', 'mesage'])`,
  `iterate(node, ['mesage'])`,
  `iterate(tiny, 'ping', { doneOn: 'clsoe' })`,
  `iterate(socket, ['mesage'], { strict: true })`,
  `once(tiny, 'mesage')`,
  `emiterator(tiny, ['mesage'], [])`,
])('the error for %s lists the real names', (code) => {
  const [error] = editor.errorsIn(open(code).path);
  for (const name of ['"message"', '"ping"', '"close"']) expect(error).toContain(name);
});
