// What a tsconfig could change. The matrix also compiles this with the strict checks off.
import { EventEmitter } from 'node:events';
import { emiterator, iterate, once } from 'emitloop';
import { argsOf, is } from './exact.js';

// A catch-all takes any name.
declare const open: {
  on(name: 'knock', listener: (force: number) => void): void;
  on(name: string, listener: (...args: any[]) => void): void;
};
is<any[]>()(argsOf(iterate(open, 'other')));
is<any[]>()(argsOf(iterate(new EventEmitter(), 'tick', { doneOn: 'end' })));

// One overload takes several names.
declare const door: {
  on(name: 'knock' | 'bang', listener: (force: number) => void): void;
  on(name: 'ring', listener: (tone: string) => void): void;
};
is<[number]>()(argsOf(iterate(door, 'knock')));
is<[number]>()((await once(door, 'bang')).args);

// `null` in place of the listener removes it.
declare const zoom: {
  on(name: string): (() => void) | undefined;
  on(name: string, listener: null): void;
  on(name: string, listener: (scale: number) => void): void;
};
is<[number]>()(argsOf(iterate(zoom, 'zoom')));

// Empty lists, and options that are not given.
is<[number]>()(argsOf(iterate(door, 'knock', { doneOn: [], throwOn: [] })));
is<[number]>()(argsOf(emiterator(door, ['knock'], [], [])));
is<[number]>()(
  argsOf(
    iterate(door, 'knock', {
      doneOn: undefined,
      strict: undefined,
      via: undefined,
      exhaustive: undefined,
      onEmit: undefined,
    }),
  ),
);
// @ts-expect-error a misspelt name
iterate(door, 'knok', { throwOn: [] });
// @ts-expect-error a misspelt name
iterate(door, 'knock', { doneOn: 'rign', throwOn: [] });

// A listener that is picked from a union is never one that asks for more.
declare const dependent: {
  on<Events extends { count(n: number): void; idle(): void }, Name extends keyof Events>(
    name: Name,
    listener: Events[Name],
  ): void;
};
is<[]>()(argsOf(iterate(dependent, 'idle')));
is<[number]>()(argsOf(iterate(dependent, 'count')));

// A union takes only the names that all of it takes.
declare const either: typeof door | { on(name: 'ring', listener: (at: Date) => void): void };
// @ts-expect-error only one of them takes this name
iterate(either, 'knock');

// An optional argument is what a plain listener gets.
declare const varied: { on(name: 'some', listener: (a: string, b?: number) => void): void };
varied.on('some', (...plain) => is<typeof plain>()(argsOf(iterate(varied, 'some'))));

// Nor is it joined by one that asks for less.
declare const nested: {
  on<Events extends { any(item: object): void; job(item: Date): void }, Name extends keyof Events>(
    name: Name,
    listener: Events[Name],
  ): void;
};
is<[Date]>()(argsOf(iterate(nested, 'job')));
