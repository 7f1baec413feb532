// Wrappers that are generic over a name. The matrix also emits this file's declarations.
import { EventEmitter } from 'node:events';
import {
  iterate,
  once,
  type Emitted,
  type EventArgs,
  type EventName,
  type EventPayload,
  type EventsOf,
  type Flow,
} from 'emitloop';
import { iterate as lightIterate, type Loop } from 'emitloop/light';
import { EventEmitter as Three } from 'eventemitter3';
import type { Emitter as Mitt } from 'mitt';
import type { EventsMap, Emitter as Nano } from 'nanoevents';
import { TypedEmitter, type ListenerSignature } from 'tiny-typed-emitter';
import type { RawData, WebSocket } from 'ws';
import { argsOf, is, itemOf } from './exact.js';

export type Tuples = { join: [id: number, at: Date]; say: [text: string] };
export type Listeners = { join(id: number): void; say(text: string): void };
export type Details = { join: { id: number }; say: { text: string } };

// The payload fits the library's own map.
export const payloadsOf = <Name extends keyof HTMLElementEventMap>(
  element: HTMLElement,
  name: Name,
): Flow<HTMLElementEventMap[Name]> => iterate(element, name).payloads();
export const lightPayloadsOf = <Name extends keyof HTMLElementEventMap>(
  element: HTMLElement,
  name: Name,
): Loop<HTMLElementEventMap[Name]> => lightIterate(element, name).payloads();
export const nextOn = async <Element extends HTMLElement, Name extends 'click' | 'keydown'>(
  element: Element,
  name: Name,
): Promise<HTMLElementEventMap[Name]> => (await once(element, name)).args[0];
export const parameters = async <Name extends keyof Listeners>(
  source: Nano<Listeners>,
  name: Name,
): Promise<Parameters<Listeners[Name]>> => (await once(source, name)).args;
export const overMap = <Events extends Record<string, unknown>, Name extends keyof Events>(
  source: Mitt<Events>,
  name: Name,
): Flow<Events[Name]> => iterate(source, name).payloads();

// As in socket.io, the listener type has a branch for untyped events.
export type OrUntyped<Listener> = [Listener] extends [never] ? (...args: any[]) => void : Listener;
export interface Client {
  on<Name extends keyof Listeners>(name: Name, listener: OrUntyped<Listeners[Name]>): this;
}
export const received = <Name extends keyof Listeners>(
  client: Client,
  name: Name,
): Flow<Parameters<Listeners[Name]>[0]> => iterate(client, name).payloads();
export const receivedArgs = async <Name extends keyof Listeners>(
  client: Client,
  name: Name,
): Promise<Parameters<Listeners[Name]>> => (await once(client, name)).args;
export const notDates = <Name extends keyof Listeners>(client: Client, name: Name): Flow<Date> =>
  // @ts-expect-error no payload is a date
  iterate(client, name).payloads();

export interface Target {
  addEventListener<Name extends keyof Details>(
    name: Name,
    listener: (event: CustomEvent<Details[Name]>) => void,
  ): void;
}
export const detail = async <Name extends keyof Details>(
  source: Target,
  name: Name,
): Promise<Details[Name]> => (await once(source, name)).args[0].detail;

export class Room extends EventEmitter<Tuples> {
  async args<Name extends keyof Tuples>(name: Name): Promise<Tuples[Name]> {
    return (await once(this, name)).args;
  }
  each<Name extends keyof Tuples>(name: Name, use: (...args: Tuples[Name]) => void) {
    return iterate(this, name).forEach(({ args }) => use(...args));
  }
  firsts<Name extends keyof Tuples>(name: Name): Flow<Tuples[Name][0]> {
    return iterate(this, name).payloads();
  }
  async second<Name extends keyof Tuples>(name: Name) {
    return (await once(this, name)).args[1];
  }
  events<Name extends keyof Tuples>(name: Name) {
    return iterate(this, name);
  }

  // An annotation may name `this` or the class.
  knownByThis(): Flow<Emitted<this, 'join' | 'say'>> {
    return iterate(this, ['join', 'say']);
  }
  knownByClass(): Flow<Emitted<Room, 'join' | 'say'>> {
    return iterate(this, ['join', 'say']);
  }
  genericByThis<Name extends keyof Tuples>(name: Name): Flow<Emitted<this, Name>> {
    return iterate(this, name);
  }
  genericByClass<Name extends keyof Tuples>(name: Name): Flow<Emitted<Room, Name>> {
    return iterate(this, name);
  }
  texts(): Flow<EventPayload<this, 'say'>> {
    return iterate(this, 'say').payloads();
  }

  async mistakes<Name extends keyof Tuples, Other extends keyof Tuples>(name: Name) {
    const { args } = await once(this, name);
    // @ts-expect-error another name may have other arguments
    args satisfies Tuples[Other];
    // @ts-expect-error another name may have other arguments
    args satisfies EventArgs<this, Other>;
    // @ts-expect-error the name may be 'say'
    args satisfies EventArgs<Room, 'join'>;
    // @ts-expect-error the name may be 'say'
    args[0].toFixed();
    // @ts-expect-error the annotation is for another event
    iterate(this, 'say').payloads() satisfies Flow<EventPayload<this, 'join'>>;
  }
}
is<Date>()(await new Room().second('join'));
is<[string]>()(argsOf(new Room().genericByThis('say')));
is<string>()(itemOf(new Room().texts()));

// A misspelt name changes no other call.
// @ts-expect-error there is no such event
iterate(new Room(), 'jion', { strict: true });
is<[boolean]>()(argsOf(iterate(new EventEmitter<{ after: [boolean] }>(), 'after')));

// A name that the source takes but does not declare.
export const anyName = <Name extends string>(element: HTMLElement, name: Name) =>
  iterate(element, name).map(({ args }) => [args[0], args[0].timeStamp] as const);
is<readonly [Event, number]>()(itemOf(anyName(document.body, 'custom')));
is<readonly [KeyboardEvent, number]>()(itemOf(anyName(document.body, 'keydown')));

// A known name in a generic map has the payload that a plain listener gets.
export function strokes<Events extends { stroke: number }>(source: Mitt<Events>) {
  is<Flow<Events['stroke']>>()(iterate(source, 'stroke').payloads());
}
export declare class TypedTarget<Events> {
  addEventListener<Name extends keyof Events>(name: Name, use: (event: Events[Name]) => void): void;
}
export class Pad<Events> extends TypedTarget<Events & { press: number }> {
  forces = () => iterate(this, 'press').map(({ args }) => args[0].toFixed());
  events = <Name extends keyof Events>(name: Name) => iterate(this, name);
}
is<[Date]>()(argsOf(new Pad<{ lift: Date }>().events('lift')));

// The listener for a known name is generic, so its arguments are exact only for the caller.
export class Link<Events extends ListenerSignature<Events>> extends TypedEmitter<
  { closed(code: number): void } & Events
> {
  closings() {
    return iterate(this, 'closed');
  }
  async code() {
    return (await once(this, 'closed')).args[0].toFixed();
  }
}
is<[number]>()(argsOf(new Link<{ line(text: string): void }>().closings()));
is<string>()(await new Link().code());
export class Task<Args extends unknown[]> extends EventEmitter<{ call: Args }> {
  calls() {
    return iterate(this, 'call');
  }
}
is<[Date, string]>()(argsOf(new Task<[Date, string]>().calls()));

// The events are emitted again, or taken apart.
export class Relay extends Three<Tuples> {
  forward<Name extends keyof Tuples>(name: Name, to: Three<Tuples>) {
    return iterate(this, name).forEach(({ event, args }) => to.emit(event, ...args));
  }
  rests<Name extends keyof Tuples>(name: Name) {
    return iterate(this, name).map(({ args: [, ...rest] }) => rest);
  }
}
is<(number | Date)[]>()(itemOf(new Relay().rests('join')));
export const overListeners = async <Events extends EventsMap, Name extends keyof Events>(
  source: Nano<Events>,
  name: Name,
): Promise<Parameters<Events[Name]>> => (await once(source, name)).args;

// The arguments themselves are a type parameter.
export async function serve<Args extends unknown[]>(
  source: { on(name: 'call', listener: (...args: Args) => void): () => void },
  run: (...args: Args) => void,
) {
  for await (const { args } of iterate(source, 'call')) run(...args);
}

// `strict` in a wrapper over any source.
export const declared = <Source, Name extends EventName<Source> & keyof EventsOf<Source>>(
  source: Source,
  name: Name,
) => iterate(source, name, { strict: true });
declare const socket: WebSocket;
is<[Buffer]>()(argsOf(declared(socket, 'ping')));
// @ts-expect-error the socket takes this name, but does not declare it
declared(socket, 'pign');

// `EventsOf`.
is<[RawData, boolean]>()(null! as EventsOf<WebSocket>['message']);
is<Tuples>()(
  null! as EventsOf<TypedEmitter<{ join(id: number, at: Date): void; say(text: string): void }>>,
);
export class Reconnecting extends EventEmitter<EventsOf<WebSocket> & { retry: [number] }> {}
new Reconnecting().emit('retry', 1);
new Reconnecting().emit('close', 1000, Buffer.alloc(0));
// @ts-expect-error a ping carries a buffer
new Reconnecting().emit('ping', 1);
