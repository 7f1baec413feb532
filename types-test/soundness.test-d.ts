// A payload is what a plain listener gets, or wider. Every compiler of the matrix checks this file too.
import { iterate, type Emitter } from 'emitloop';
import type { TypedEmitter } from 'tiny-typed-emitter';
import { argsOf, is } from './exact.js';

// One plain overload beside a catch-all whose payload is a type parameter.
interface Listeners {
  tick(at: number): void;
  stop(): void;
}
declare const small: {
  on(name: 'error', listener: (error: Error) => void): void;
  on<Data = unknown>(name: string, listener: (data: Data) => void): void;
};
declare const mapped: {
  on(name: 'error', listener: (error: Error) => void): void;
  on<Name extends keyof Listeners>(name: Name, listener: Listeners[Name], once?: boolean): void;
  on<Data = unknown>(name: string, listener: (data: Data) => void): void;
};
is<[unknown]>()(argsOf(iterate(small, 'custom')));
is<[Error]>()(argsOf(iterate(small, 'error')));
is<[number]>()(argsOf(iterate(mapped, 'tick')));

// Two maps before a catch-all.
declare const twoMaps: {
  on<Name extends 'open' | 'shut'>(name: Name, listener: (name: Name) => void): void;
  on<Name extends keyof Listeners>(name: Name, listener: Listeners[Name], once?: boolean): void;
  on(name: string, listener: (...args: any[]) => void): void;
};
is<[number]>()(argsOf(iterate(twoMaps, 'tick')));

// The compiler tries an overload for one literal name first, wherever it stands.
declare const refined: {
  on<Name extends keyof Listeners>(name: Name, listener: Listeners[Name]): void;
  on(name: 'tick', listener: (at: number | null) => void): void;
};
is<[number | null]>()(argsOf(iterate(refined, 'tick')));

// A payload that is the default of a type parameter, beside a table of listeners.
type Gestures = { drag: { dx: number }; pinch: { scale: number } };
declare const gestures: {
  on<Name extends keyof Gestures, Data = Gestures[Name]>(
    name: Name,
    listener: (event: Event & Data) => void,
  ): void;
  on(table: { [Name in keyof Gestures]?: (event: Event & Gestures[Name]) => void }): void;
};
is<[Event & { dx: number }]>()(argsOf(iterate(gestures, 'drag')));

// A plain overload beside a generic map.
interface Mixed<Events> {
  on(name: 'error', listener: (error: Error) => void): void;
  on<Name extends keyof Events>(name: Name, listener: (value: Events[Name]) => void): void;
}
export function mixed<Events extends { tick: number }>(source: Mixed<Events>) {
  is<[Error]>()(argsOf(iterate(source, 'error')));
  is<[Events['tick']]>()(argsOf(iterate(source, 'tick')));
}

// An `Emitter` parameter checks the payloads.
declare function shout(source: Emitter<{ item: [text: string] }>): void;
shout(null! as Emitter<{ item: [text: string]; other: [] }>);
shout(null! as Emitter<{ item(text: 'a' | 'b', more: number): void }>);
shout(null! as TypedEmitter<{ item(text: string): void }>);
// @ts-expect-error the payload is a number
shout(null! as Emitter<{ item: [count: number] }>);
// @ts-expect-error the payload may be a number
shout(null! as Emitter<{ item: [either: string | number] }>);
// @ts-expect-error there is no payload
shout(null! as Emitter<{ item: [] }>);
// @ts-expect-error there is no such event
shout(null! as Emitter<{ other: [text: string] }>);
// @ts-expect-error the payload is a number
shout(null! as TypedEmitter<{ item(count: number): void }>);
