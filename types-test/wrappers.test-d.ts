// Wrappers as an author first writes them. The matrix also emits this file's declarations.
import { EventEmitter } from 'node:events';
import {
  emiterator,
  iterate,
  once,
  type Element,
  type Emitter,
  type EventName,
  type IterateOptions,
} from 'emitloop';
import type Emittery from 'emittery';
import type { EventEmitter as Three } from 'eventemitter3';
import type { Emitter as Mitt } from 'mitt';
import type { EventsMap, Emitter as Nano } from 'nanoevents';
import { TypedEmitter, type ListenerSignature } from 'tiny-typed-emitter';
import { WebSocket } from 'ws';
import { argsOf, is, itemOf } from './exact.js';

type Listeners = { tick: (at: number) => void; note: (text: string) => void };
type Tuples = { tick: [at: number]; note: [text: string] };
type Payloads = { tick: number; note: string };
type Typed<Map extends Record<string, (...args: any[]) => void>> =
  import('typed-emitter').default<Map>;

type Ticks = [[number], [number], [number]];
declare function argsOfEach<A, B, C>(
  ways: readonly [AsyncIterable<{ args: A }>, Promise<{ args: B }>, AsyncIterable<{ args: C }>],
): [A, B, C];

// Generic over the whole map.
export const overTiny = <L extends ListenerSignature<L>, N extends keyof L>(
  source: TypedEmitter<L>,
  name: N,
  end: keyof L,
) =>
  [
    iterate(source, [name], { doneOn: end }),
    once(source, name, { throwOn: [end] }),
    emiterator(source, [name], [end]),
  ] as const;
is<Ticks>()(argsOfEach(overTiny(null! as TypedEmitter<Listeners>, 'tick', 'note')));

export const overTyped = <L extends Record<string, (...args: any[]) => void>, N extends keyof L>(
  source: Typed<L>,
  name: N,
  end: keyof L,
) =>
  [
    iterate(source, [name], { doneOn: end }),
    once(source, name, { throwOn: [end] }),
    emiterator(source, [name], [end]),
  ] as const;
is<Ticks>()(argsOfEach(overTyped(null! as Typed<Listeners>, 'tick', 'note')));

export const overNode = <L extends Record<keyof L, unknown[]>, N extends keyof L>(
  source: EventEmitter<L>,
  name: N,
  end: keyof L,
) =>
  [
    iterate(source, [name], { doneOn: end }),
    once(source, name, { throwOn: [end] }),
    emiterator(source, [name], [end]),
  ] as const;
is<Ticks>()(argsOfEach(overNode(null! as EventEmitter<Tuples>, 'tick', 'note')));

export const overThree = <L extends object, N extends keyof L>(
  source: Three<L>,
  name: N,
  end: keyof L,
) =>
  [
    iterate(source, [name], { doneOn: end }),
    once(source, name, { throwOn: [end] }),
    emiterator(source, [name], [end]),
  ] as const;
is<Ticks>()(argsOfEach(overThree(null! as Three<Tuples>, 'tick', 'note')));

export const overEmittery = <L, N extends keyof L>(source: Emittery<L>, name: N, end: keyof L) =>
  [
    iterate(source, [name], { doneOn: end }),
    once(source, name, { throwOn: [end] }),
    emiterator(source, [name], [end]),
  ] as const;
is<Ticks>()(argsOfEach(overEmittery(null! as Emittery<Payloads>, 'tick', 'note')));

export const overNano = <L extends EventsMap, N extends keyof L>(
  source: Nano<L>,
  name: N,
  end: keyof L,
) =>
  [
    iterate(source, [name], { doneOn: end }),
    once(source, name, { throwOn: [end] }),
    emiterator(source, [name], [end]),
  ] as const;
is<Ticks>()(argsOfEach(overNano(null! as Nano<Listeners>, 'tick', 'note')));

export const overMitt = <L extends Record<string, unknown>, N extends keyof L>(
  source: Mitt<L>,
  name: N,
  end: keyof L,
) =>
  [
    iterate(source, [name], { doneOn: end }),
    once(source, name, { throwOn: [end] }),
    emiterator(source, [name], [end]),
  ] as const;
is<Ticks>()(argsOfEach(overMitt(null! as Mitt<Payloads>, 'tick', 'note')));

export const overOurs = <L extends Record<keyof L, unknown[]>, N extends keyof L>(
  source: Emitter<L>,
  name: N,
  end: keyof L,
) =>
  [
    iterate(source, [name], { doneOn: end }),
    once(source, name, { throwOn: [end] }),
    emiterator(source, [name], [end]),
  ] as const;
is<Ticks>()(argsOfEach(overOurs(null! as Emitter<Tuples>, 'tick', 'note')));

export class Bus<L extends ListenerSignature<L>> extends TypedEmitter<L> {
  events<N extends keyof L>(...names: N[]) {
    return iterate(this, names);
  }
  next<N extends keyof L>(name: N, doneOn?: keyof L) {
    return once(this, name, { doneOn, timeout: 1000 });
  }
  dropIn<N extends keyof L>(name: N): AsyncGenerator<Element<L, N>, void, undefined> {
    return emiterator(this, [name], []);
  }
  guess() {
    // @ts-expect-error the map may have no such name
    iterate(this, 'tick');
  }
}
is<[number] | [string]>()(argsOf(new Bus<Listeners>().events('tick', 'note')));
is<[number]>()((await new Bus<Listeners>().next('tick', 'note')).args);
// @ts-expect-error a misspelt name
new Bus<Listeners>().events('tik');

// Concrete calls are no laxer for it.
declare const mitt: Mitt<Payloads>;
// @ts-expect-error a misspelt name
iterate(mitt, 'tik');
// @ts-expect-error a misspelt name
iterate(mitt, 'tick', { doneOn: 'noet' });
// @ts-expect-error any string is too much
const loose = <N extends string>(name: N) => iterate(new TypedEmitter<Listeners>(), name);

iterate(mitt, ['tick', 'note'], { exhaustive: true });

// @ts-expect-error a type parameter that is no emitter
const dated = <Source extends Date>(source: Source) => iterate(source, 'tick');

// Generic over the names alone.
export class Download extends TypedEmitter<Listeners> {
  pick<Name extends keyof Listeners>(...names: Name[]) {
    return iterate(this, names, { doneOn: 'note' });
  }
  async text<Name extends keyof Listeners>(name: Name): Promise<string | number> {
    return (await once(this, name)).args[0];
  }
  all() {
    return iterate(this, 'tick', { doneOn: 'note', exhaustive: true });
  }
  some() {
    // @ts-expect-error 'note' is left out
    iterate(this, 'tick', { exhaustive: true });
  }
}
export class Chat extends WebSocket {
  pick<Name extends 'message' | 'ping'>(name: Name) {
    return iterate(this, name);
  }
}
is<[number]>()(argsOf(new Download().pick('tick')));
is<[number]>()(argsOf(new Download().all()));
is<[Buffer]>()(argsOf(new Chat('').pick('ping')));

// Generic over the source.
export const payloads = <Source, Name extends EventName<Source>>(source: Source, name: Name) =>
  iterate(source, name).map(({ args }) => args[0]);
export const small = <Source, Name extends EventName<Source>>(
  source: Source,
  name: Name,
  options?: IterateOptions<EventName<Source>>,
) => iterate(source, name, { maxBuffered: 100, ...options });
export const { match, batch } = iterate(new Download(), 'note');
is<string>()(itemOf(payloads(new Download(), 'note')));
is<[string]>()(argsOf(small(new Download(), 'note')));

// `emiterator` with three type arguments, as the original takes.
const rows = emiterator<'row', 'over', 'lost'>(new EventEmitter(), ['row'], ['over'], ['lost']);
is<{ event: 'row'; args: any[] }>()(itemOf(rows));
// @ts-expect-error it is not among the type arguments
emiterator<'row', 'over', 'lost'>(new EventEmitter(), ['rows'], ['over']);
