// `amend`. The matrix also emits this file's declarations.
import type { ChildProcess } from 'node:child_process';
import { EventEmitter } from 'node:events';
import type { Worker as Thread } from 'node:worker_threads';
import {
  amend,
  iterate,
  once,
  type Amended,
  type EventName,
  type EventsOf,
  type Flow,
} from 'emitloop';
import type Emittery from 'emittery';
import type { TypedEmitter } from 'tiny-typed-emitter';
import { argsOf, is, itemOf } from './exact.js';

export type Reply = { sum: number };
export type Replies = { message: [reply: Reply]; progress(percent: number): void };

// The event is replaced, and the other events and the methods are kept.
export const child = amend<Replies>()(null! as ChildProcess);
is<[Reply]>()(argsOf(iterate(child, 'message', { doneOn: 'exit', strict: true })));
is<[number]>()((await once(child, 'progress')).args);
is<[Error]>()((await once(child, 'error')).args);
is<any[]>()(argsOf(iterate(child, 'undeclared')));
is<[Reply]>()(null! as EventsOf<typeof child>['message']);
is<boolean>()(child.kill());
child satisfies ChildProcess;
// @ts-expect-error a misspelt name
iterate(child, 'mesage', { strict: true });

// A plain listener gets the new arguments too.
child.on('message', (reply) => is<Reply>()(reply)).on('message', (reply) => is<Reply>()(reply));
child.on('error', (error) => is<Error>()(error));
child.once('message', (reply) => is<Reply>()(reply));
child.prependListener('message', (reply) => is<Reply>()(reply));
child.prependOnceListener('message', (reply) => is<Reply>()(reply));
child.off('message', (reply) => is<Reply>()(reply));
child.removeListener('message', (reply) => is<Reply>()(reply));
const body = amend<{ picked: [CustomEvent<number>] }>()(document.body);
body.addEventListener('picked', (event) => is<number>()(event.detail), { once: true });
body.removeEventListener('picked', (event) => is<number>()(event.detail), true);
// @ts-expect-error the options keep their type
body.addEventListener('picked', () => {}, { once: 1 });
const counter = amend<{ added: [Date] }>()(new EventEmitter<{ item: [number] }>());
is<boolean>()(counter.emit('added', new Date()));
// @ts-expect-error the argument is a date
amend<{ added: [Date] }>()(null! as TypedEmitter<{ end(): void }>).emit('added', 1);

// An enum member and its value are the same name.
export enum Names {
  Item = 'item',
}
const byMember = amend<{ [Names.Item]: [Date] }>()(new EventEmitter<{ item: [number] }>());
is<[Date]>()(argsOf(iterate(byMember, Names.Item)));
is<[Date]>()(argsOf(iterate(byMember, 'item')));
byMember.on('item', (date) => is<Date>()(date));
const byValue = amend<{ item: [Date] }>()(new EventEmitter<{ [Names.Item]: [number] }>());
is<[Date]>()(argsOf(iterate(byValue, Names.Item)));

// A declaration can spell out a copy.
export const copied = { ...amend<Replies>()({ on(name: 'end', listener: () => void) {} }) };

// Other typing styles.
is<[Reply]>()(argsOf(iterate(amend<Replies>()(null! as Thread), 'message')));
const worker = amend<{ message: [MessageEvent<Reply>] }>()(null! as Worker);
is<[MessageEvent<Reply>]>()(argsOf(iterate(worker, 'message')));
is<[ErrorEvent]>()(argsOf(iterate(worker, 'error')));
worker.addEventListener('message', (event) => is<Reply>()(event.data));
// @ts-expect-error it gains no method
void worker.on;

const tiny = amend<Replies>()(null! as TypedEmitter<{ message(raw: any): void; end(): void }>);
is<[Reply] | []>()(argsOf(iterate(tiny, ['message', 'end'])));
iterate(tiny, ['message', 'progress'], { doneOn: 'end', exhaustive: true });
// @ts-expect-error a misspelt name
iterate(tiny, 'edn');
// @ts-expect-error 'progress' is left out
iterate(tiny, 'message', { doneOn: 'end', exhaustive: true });

const emittery = amend<Replies>()(null! as Emittery<{ message: unknown; end: Date }>);
is<[Reply] | [Date]>()(argsOf(iterate(emittery, ['message', 'end'])));

type Member<Value> = (listener: (value: Value) => void) => { dispose(): void };
const view = amend<{ onMessage: [Reply] }>()(
  null! as { onMessage: Member<any>; onHide: Member<1> },
);
is<[Reply] | [1]>()(argsOf(iterate(view, ['onMessage', 'onHide'])));

// The later of two amendments counts.
const twice = amend<{ message: [text: string] }>()(child);
is<[string] | [number]>()(argsOf(iterate(twice, ['message', 'progress'])));
twice.on('message', (text) => is<string>()(text));

// A source typed `any` has no amendment, and takes every name.
is<PropertyKey>()(null! as EventName<any>);

// Wrappers.
export const replies = <Source extends Amended<ChildProcess, Replies>>(source: Source) =>
  iterate(source, 'message').payloads();
export const named = <Name extends 'message' | 'error'>(name: Name) =>
  iterate(child, name).payloads();
export const generic = <Value>(source: Thread): Flow<Value> =>
  iterate(amend<{ message: [Value] }>()(source), 'message').payloads();
is<Reply>()(itemOf(replies(child)));
is<Reply>()(itemOf(named('message')));

export class Sdk extends EventEmitter<{ message: [unknown]; end: [] }> {
  events<Name extends 'message' | 'end'>(name: Name) {
    return iterate(this, name);
  }
  replies() {
    return iterate(amend<Replies>()(this), 'message').payloads();
  }
}
is<[Reply]>()(argsOf(amend<Replies>()(new Sdk()).events('message')));
is<Reply>()(itemOf(new Sdk().replies()));

// @ts-expect-error neither a listener nor a tuple
amend<{ message: Reply }>();
// @ts-expect-error the source goes in a second call
amend<Replies>(child);
