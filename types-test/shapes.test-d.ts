// Typing styles, apart from any library. `npm run test:libraries` runs this file on every compiler.
import { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import {
  emiterator,
  iterate,
  once,
  typed,
  type Element,
  type Emitted,
  type Emitter,
  type EventArgs,
  type EventName,
  type Flow,
} from 'emitloop';
import { TypedEmitter } from 'tiny-typed-emitter';
import type { RawData, WebSocket } from 'ws';
import { argsOf, is, itemOf } from './exact.js';

// `this`, in a class and in a generic subclass.
class Clock extends EventEmitter<{ tick: [at: number]; stop: [] }> {
  async watch() {
    is<{ event: 'tick'; args: [number] }>()(itemOf(iterate(this, 'tick', { doneOn: 'stop' })));
    is<[number]>()((await once(this, ['tick'])).args);
    is<[number]>()(argsOf(emiterator(this, ['tick'], ['stop'])));
    // @ts-expect-error a misspelt name
    iterate(this, 'tock', { strict: true });
  }
}
class Store<Value> extends EventEmitter<{ item: [value: Value]; drain: [] }> {
  async *values(): AsyncGenerator<Value> {
    for await (const { args } of iterate(this, 'item', { doneOn: 'drain' })) yield args[0];
  }
}
class TinyStore<Value> extends TypedEmitter<{ item(value: Value): void; drain(): void }> {
  async first(): Promise<Value> {
    return (await once(this, 'item', { doneOn: 'drain' })).args[0];
  }
}
is<[Date]>()(argsOf(iterate(new Store<Date>(), 'item')));
is<[Date]>()(argsOf(iterate(new TinyStore<Date>(), 'item')));

// A source whose type is a type parameter.
function closes<Connection extends Socket>(connection: Connection) {
  is<[boolean]>()(argsOf(iterate(connection, 'close')));
}

// Enum, number and symbol names.
enum Word {
  Open = 'open',
  Shut = 'shut',
}
enum Code {
  Low,
  High,
}
declare const tick: unique symbol;
declare const named: TypedEmitter<{
  [Word.Open](by: string): void;
  [Word.Shut](): void;
  [tick](at: number): void;
}>;
declare const coded: Emitter<{ [Code.Low]: [low: string]; [Code.High]: [high: number] }>;
is<{ event: Word.Open; args: [string] } | { event: typeof tick; args: [number] }>()(
  itemOf(iterate(named, [Word.Open, tick], { doneOn: Word.Shut })),
);
is<{ event: Code.High; args: [number] }>()(itemOf(iterate(coded, Code.High)));
is<[string]>()(argsOf(iterate(coded, [0])));

// Optional and rest parameters.
declare const varied: TypedEmitter<{
  some(a: string, b?: number): void;
  many(a: string, ...rest: number[]): void;
}>;
is<[string, number?]>()(argsOf(iterate(varied, 'some')));
is<[string, ...number[]]>()(argsOf(iterate(varied, 'many')));

// An `on` with only two literal names, and one that takes both in one signature.
declare const two: {
  on(event: 'a', listener: (n: number) => void): void;
  on(event: 'b', listener: (s: string) => void): void;
};
declare const either: { on(event: 'a' | 'b', listener: (n: number) => void): () => void };
is<{ event: 'a'; args: [number] } | { event: 'b'; args: [string] }>()(
  itemOf(iterate(two, ['a', 'b'])),
);
is<[number]>()(argsOf(iterate(either, 'b')));
// @ts-expect-error a third name
iterate(two, 'c');

// An overload that takes something else before its listener.
declare const delegating: {
  on(event: 'tap', selector: string, listener: (target: string) => void): void;
  on(event: 'tap', listener: (count: number) => void): void;
};
is<[number]>()(argsOf(iterate(delegating, 'tap')));

// What cannot be told is wider, and an explicit map makes it exact with no cast.
type Payloads = { a: number; b: string };
declare const wildcard: {
  on<Name extends keyof Payloads>(
    event: Name | '*',
    listener: (value: Payloads[Name]) => void,
  ): void;
};
declare const prefixed: {
  on<Name extends keyof Payloads>(
    event: `my:${Name}`,
    listener: (value: Payloads[Name]) => void,
  ): void;
};
is<[number | string]>()(argsOf(iterate(wildcard, 'a')));
is<[number | string]>()(argsOf(iterate(prefixed, 'my:a')));
is<[number]>()(argsOf(iterate(typed<{ a: [number]; b: [string] }>(wildcard), 'a')));
is<[number]>()(argsOf(iterate(typed<{ 'my:a': [number] }>(prefixed), 'my:a')));

// Of two overloads that take a name, the first counts.
declare const overlapping: {
  on(event: 'b' | 'c', listener: (first: 1) => void): void;
  on(event: 'a' | 'b', listener: (second: 2) => void): void;
};
is<[1]>()(argsOf(iterate(overlapping, 'b')));

// Names that follow a pattern.
declare const routed: {
  on(event: `user:${string}`, listener: (id: number) => void): void;
  on(event: 'end', listener: () => void): void;
};
is<[number]>()(argsOf(iterate(routed, 'user:joined', { doneOn: 'end' })));

// Names whose constraint depends on another type parameter.
interface Known {
  count(n: number): void;
  word(s: string, id: string): void;
  idle(): void;
}
declare const dependent: {
  on<Events extends Known = Known, Name extends keyof Events = keyof Events>(
    event: Name,
    listener: Events[Name],
  ): void;
};
is<[number]>()(argsOf(iterate(dependent, 'count')));
is<[string, string]>()(argsOf(iterate(dependent, 'word')));
is<[]>()(argsOf(iterate(dependent, 'idle')));

// The methods are preferred in the order of the run time.
type Method<Payload> = (event: 'x', listener: (payload: Payload) => void) => void;
declare const three: { on: Method<1>; addListener: Method<2>; addEventListener: Method<3> };
is<[1]>()(argsOf(iterate(three, 'x')));
is<[2]>()(argsOf(iterate(three as Omit<typeof three, 'on'>, 'x')));
is<[3]>()(argsOf(iterate(three as Pick<typeof three, 'addEventListener'>, 'x')));
is<[2]>()(argsOf(iterate(three as Pick<typeof three, 'addListener'>, 'x')));
is<[MediaQueryListEvent]>()(argsOf(iterate(matchMedia('print'), 'change')));
is<[SubmitEvent]>()(argsOf(iterate(document.createElement('form'), 'submit')));

// Wide in, wide out; never `never`.
declare const anything: any;
declare const socket: WebSocket;
declare const someName: string;
declare const vague: { on(event: string, listener: CallableFunction): void };
is<{ event: 'x'; args: unknown[] }>()(itemOf(iterate(anything, 'x', { doneOn: 'y' })));
is<{ event: 'x'; args: unknown[] }>()(itemOf(iterate(anything, ['x'], { strict: true })));
is<{ event: string; args: any[] }>()(itemOf(iterate(socket, someName)));
is<{ event: string; args: any[] }>()(itemOf(iterate(new EventEmitter(), [someName])));
is<[Event]>()(argsOf(iterate(window, someName)));
is<unknown[]>()(argsOf(iterate(vague, 'x')));

// A union of unlike emitters: the names that all take, and the payloads of each.
declare const unlike: typeof two | TypedEmitter<{ a(flag: boolean): void; c(): void }>;
is<[number] | [boolean]>()(argsOf(iterate(unlike, 'a')));
// @ts-expect-error only one of them takes this name
iterate(unlike, 'b');

// `typed`, with listeners and with tuples.
interface Ticks {
  tick(n: number): void;
  end(): void;
}
const ticks = typed<Ticks>(new EventEmitter());
is<Emitter<Ticks>>()(ticks);
is<[number]>()(argsOf(iterate(ticks, 'tick', { doneOn: 'end' })));
is<[number]>()(argsOf(iterate(typed<{ tick: [n: number] }>(new EventTarget()), 'tick')));
is<[number]>()(argsOf(iterate(typed<{ tick: readonly [n: number] }>(anything), 'tick')));
// @ts-expect-error a misspelt name
iterate(ticks, 'tock');
// @ts-expect-error neither a listener nor a tuple
typed<{ tick: number }>(new EventEmitter());

// The helper types, and wrappers written with them that need no cast.
is<'tick' | 'end'>()(null as unknown as EventName<typeof ticks>);
is<[RawData, boolean]>()(null as unknown as EventArgs<WebSocket, 'message'>);
function firstTen<Source, Name extends EventName<Source>>(
  source: Source,
  names: readonly Name[],
  doneOn?: EventName<Source>,
): Promise<Emitted<Source, Name>[]> {
  return iterate(source, names, { doneOn }).take(10).toArray();
}
async function nextArgs<Source, Name extends EventName<Source>>(
  source: Source,
  name: Name,
): Promise<EventArgs<Source, Name>> {
  return (await once(source, name, { timeout: 1000 })).args;
}
async function* payloads<Source extends EventEmitter, Name extends EventName<Source>>(
  source: Source,
  name: Name,
): AsyncGenerator<{ payload: EventArgs<Source, Name> }> {
  for await (const { args } of iterate(source, name)) yield { payload: args };
}
const loop = <Source, Name extends EventName<Source>>(
  source: Source,
  name: Name,
): Flow<Emitted<Source, Name>> => iterate(source, [name]);
is<{ event: 'tick'; args: [number] }[]>()(await firstTen(ticks, ['tick'], 'end'));
is<[RawData, boolean]>()(await nextArgs(socket, 'message'));
is<{ payload: [Buffer] }>()(itemOf(payloads(socket, 'ping')));
is<[Buffer]>()(argsOf(loop(socket, 'ping')));
// @ts-expect-error a misspelt name
firstTen(ticks, ['tock']);

// A wrapper that is generic over a whole listener map may spell out `emiterator`'s type arguments.
function all<Events extends Record<keyof Events, () => void>, Name extends keyof Events>(
  source: TypedEmitter<Events>,
  name: Name,
): AsyncGenerator<Element<Events, Name>, void, undefined> {
  return emiterator<Name, never, never, Events>(source, [name], []);
}

// `emiterator` with and without type arguments.
declare const tiny: TypedEmitter<Ticks>;
type Generated = AsyncGenerator<Element<Ticks, 'tick'>, void, undefined>;
is<Generated>()(emiterator(tiny, ['tick'], ['end']));
is<Generated>()(emiterator<'tick', 'end', never, Ticks>(tiny, ['tick'], ['end']));

// `once` narrows by a type guard, and by nothing else.
const narrowed = await once(two, ['a', 'b'], {
  filter: (item): item is { event: 'a'; args: [number] } => item.event === 'a',
});
is<{ event: 'a'; args: [number] }>()(narrowed);
is<[number]>()((await once(two, 'a', { filter: ({ args }) => args[0] > 1 })).args);
// @ts-expect-error the wish of the caller is no guard
const wished: Promise<{ event: 'a'; args: [number] }> = once(two, ['a', 'b']);
