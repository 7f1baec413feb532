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
    type Listen = (listener: () => void) => () => void;
    declare const members: { message: Listen; ping: Listen; close: Listen };
    declare const channel: { bind: typeof tiny.on; unbind: typeof tiny.off };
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

describe.each(['socket', 'tiny', 'node', 'dom', 'members'])(
  'the names of %s complete',
  (source) => {
    test.each([
      `iterate(${source}, '‸')`,
      `iterate(${source}, ['‸'])`,
      `iterate(${source}, ['message', '‸'])`,
      `iterate(${source}, ['message', 'cl‸'], { strict: true })`,
      `iterate(${source}, 'message', { doneOn: '‸' })`,
      `iterate(${source}, 'message', { doneOn: 'message', throwOn: ['message', '‸'] })`,
      `iterate(${source}, ['message', '‸'], { exhaustive: true })`,
      `once(${source}, ['message', '‸'])`,
      `emiterator(${source}, ['message'], ['‸'])`,
    ])('in %s', (code) => expect(completions(code)).toContain('close'));
  },
);

test.each([
  `iterate(channel, '‸', { via: ['bind', 'unbind'] })`,
  `iterate(channel, ['message', '‸'], { via: ['bind', 'unbind'] })`,
  `once(channel, 'message', { via: ['bind', 'unbind'], doneOn: '‸' })`,
  `iterate(tiny, 'message', { exhaustive: { except: ['‸'] } })`,
])('names complete in %s', (code) => expect(completions(code)).toContain('close'));

test('the methods complete in via', () => {
  expect(completions(`iterate(channel, 'message', { via: ['bind', '‸'] })`)).toContain('unbind');
  expect(completions(`iterate({ listen: members.ping }, 'message', { via: '‸' })`)).toContain(
    'listen',
  );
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

test.each([
  [`iterate(tiny, 'mesage')`, `Argument of type '"mesage"' is not assignable`],
  [`iterate(node, ['ping', 'mesage'])`, `Did you mean '"message"'?`],
  [`iterate(tiny, 'ping', { doneOn: 'clsoe' })`, `Did you mean '"close"'?`],
  [`iterate(tiny, 'ping', { donOn: 'close' })`, `Did you mean to write 'doneOn'?`],
  [`once(socket, 'message', { timeot: 1 })`, `Did you mean to write 'timeout'?`],
  [`iterate(socket, ['mesage'], { strict: true })`, `Did you mean '"message"'?`],
  [`iterate(window, 'clik', { strict: true })`, `'"clik"' is not assignable`],
  [`emiterator(tiny, ['message'], ['clsoe'])`, `Did you mean '"close"'?`],
  [
    `class A extends WebSocket { f() { iterate(this, ['mesage'], { strict: true }) } }`,
    'Did you mean',
  ],
  [`iterate(members, 'mesage')`, `'"mesage"' is not assignable`],
  [`iterate(new Date(), ['tick'])`, 'an event emitter: it needs on'],
  [`emiterator({}, ['tick'], [])`, 'an event emitter: it needs on'],
  [`once(Promise.resolve(socket), ['open'])`, 'await it first'],
  [`iterate(socket as WebSocket | null, ['open'])`, `Type 'null' is not assignable`],
  [
    `iterate(tiny, 'message', { exhaustive: true })`,
    /unhandled: ("ping" \| "close"|"close" \| "ping")/,
  ],
  [`iterate(tiny, 'message', { exhaustive: { except: ['ping'] } })`, 'unhandled: "close"'],
  [`iterate(tiny, 'message', { exhaustive: { except: ['pnig'] } })`, `'"pnig"' is not assignable`],
])('the error for %s is short, and names the mistake', (code, mistake) => {
  const errors = editor.errorsIn(open(code).path);
  expect(errors).toHaveLength(1);
  expect(errors[0]).toMatch(mistake);
  expect(errors[0]).not.toContain('never[]');
  expect(errors[0].length).toBeLessThan(500);
});
