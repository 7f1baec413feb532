import { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import { emiterator, iterate, once, type Flow } from 'emitloop';
import { TypedEmitter } from 'tiny-typed-emitter';
import { expectError, expectType } from 'tsd';
import type { RawData, WebSocket } from 'ws';

type Listeners = { message: (text: string, id: number) => void; close: () => void };
interface ListenersInterface {
  message(text: string, id: number): void;
  close(): void;
}
type Tuples = { message: [text: string, id: number]; close: [] };
interface TuplesInterface {
  message: [text: string, id: number];
  close: [];
}
type Message = { event: 'message'; args: [text: string, id: number] };
type Both = Message | { event: 'close'; args: [] };

type Typed = import('typed-emitter').default<Listeners>;
class TinyChat extends TypedEmitter<ListenersInterface> {}
class TypedChat extends (EventEmitter as new () => Typed) {}
class NodeChat extends EventEmitter<TuplesInterface> {}

// Each emitter gives the exact union, narrows on `event`, and refuses a misspelt name.

declare const tiny: TypedEmitter<Listeners>;
expectType<Flow<Both>>(iterate(tiny, ['message', 'close']));
for await (const { event, args } of iterate(tiny, ['message', 'close'])) {
  if (event === 'message') expectType<[string, number]>(args);
  else expectType<[]>(args);
}
expectError(iterate(tiny, ['message', 'clsoe']));

declare const tinyChat: TinyChat;
expectType<Flow<Both>>(iterate(tinyChat, ['message', 'close']));
for await (const { event, args } of iterate(tinyChat, ['message', 'close'])) {
  if (event === 'message') expectType<[string, number]>(args);
  else expectType<[]>(args);
}
expectError(iterate(tinyChat, ['message', 'clsoe']));

declare const typedEmitter: Typed;
expectType<Flow<Both>>(iterate(typedEmitter, ['message', 'close']));
for await (const { event, args } of iterate(typedEmitter, ['message', 'close'])) {
  if (event === 'message') expectType<[string, number]>(args);
  else expectType<[]>(args);
}
expectError(iterate(typedEmitter, ['message', 'clsoe']));

declare const typedChat: TypedChat;
expectType<Flow<Both>>(iterate(typedChat, ['message', 'close']));
for await (const { event, args } of iterate(typedChat, ['message', 'close'])) {
  if (event === 'message') expectType<[string, number]>(args);
  else expectType<[]>(args);
}
expectError(iterate(typedChat, ['message', 'clsoe']));

declare const node: EventEmitter<Tuples>;
expectType<Flow<Both>>(iterate(node, ['message', 'close']));
for await (const { event, args } of iterate(node, ['message', 'close'])) {
  if (event === 'message') expectType<[string, number]>(args);
  else expectType<[]>(args);
}
expectError(iterate(node, ['message', 'clsoe']));

declare const nodeChat: NodeChat;
expectType<Flow<Both>>(iterate(nodeChat, ['message', 'close']));
for await (const { event, args } of iterate(nodeChat, ['message', 'close'])) {
  if (event === 'message') expectType<[string, number]>(args);
  else expectType<[]>(args);
}
expectError(iterate(nodeChat, ['message', 'clsoe']));

// Narrowing without destructuring.
for await (const item of iterate(tiny, ['message', 'close'])) {
  if (item.event === 'message') expectType<string>(item.args[0]);
}

// One name, a readonly array, and an array that is not a tuple.
const fixed = ['message', 'close'] as const;
declare const loose: readonly ('message' | 'close')[];
expectType<Flow<Message>>(iterate(tiny, 'message'));
expectType<Flow<Both>>(iterate(tiny, fixed));
expectType<Flow<Both>>(iterate(tiny, loose));

// The ending names are checked, and do not join the items.
expectType<Flow<Message>>(iterate(tiny, 'message', { doneOn: 'close', throwOn: fixed }));
expectError(iterate(tiny, 'message', { doneOn: 'clsoe' }));
expectError(iterate(tiny, 'message', { throwOn: ['close', 'eror'] }));
expectError(iterate(tiny, 'message', { donOn: 'close' }));
expectError(once(tiny, 'mesage'));
expectError(once(tiny, 'message', { doneOn: 'clsoe' }));
expectError(emiterator(tiny, ['mesage'], ['close']));
expectError(emiterator(tiny, ['message'], ['clsoe']));
expectError(emiterator(tiny, ['message'], ['close'], ['eror']));

// A map with an index signature.
declare const indexed: TypedEmitter<{
  [name: string]: (...args: any[]) => void;
  count: (n: number) => void;
}>;
expectType<Flow<{ event: 'count'; args: [n: number] }>>(iterate(indexed, 'count'));
expectType<Flow<{ event: 'other'; args: any[] }>>(iterate(indexed, 'other'));

// A plain emitter says `any[]`, and so do we.
const plain = new EventEmitter();
expectType<Flow<{ event: 'a'; args: any[] } | { event: 'b'; args: any[] }>>(
  iterate(plain, ['a', 'b'], { doneOn: 'c', throwOn: Symbol() }),
);

declare const socket: WebSocket;
expectType<
  Flow<{ event: 'message'; args: [RawData, boolean] } | { event: 'ping'; args: [Buffer] }>
>(iterate(socket, ['message', 'ping'], { doneOn: 'close' }));

declare const tcp: Socket;
expectType<[hadError: boolean]>((await once(tcp, 'close')).args);

declare const button: HTMLButtonElement;
expectType<Flow<{ event: 'keydown'; args: [KeyboardEvent] }>>(iterate(button, 'keydown'));

// Where `on` takes any string, `strict` takes only what is declared.
iterate(socket, 'mesage');
expectType<Flow<{ event: 'ping'; args: [Buffer] }>>(
  iterate(socket, ['ping'], { strict: true, doneOn: 'close', throwOn: ['error'] }),
);
expectError(iterate(socket, 'mesage', { strict: true }));
expectError(iterate(socket, ['ping', 'mesage'], { strict: true }));
expectError(iterate(socket, 'ping', { strict: true, doneOn: 'clsoe' }));
expectError(iterate(socket, 'ping', { strict: true, throwOn: ['eror'] }));
expectError(once(button, 'keydwon', { strict: true }));
iterate(plain, 'anything', { strict: true });

// What is no emitter is refused.
expectError(iterate({}, 'message'));
expectError(iterate(undefined, 'message'));
expectError(iterate(tiny as typeof tiny | undefined, 'message'));
