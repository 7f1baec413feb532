// Rarer typing styles, apart from any library. Every compiler of the matrix checks this file too.
import { emiterator, iterate, once, typed } from 'emitloop';
import { argsOf, is } from './exact.js';

interface Listeners {
  knock(force: number): void;
  ring(tone: string, times: number): void;
}
type AnyListener = (...args: any[]) => unknown;

// A tuple that is intersected with an array.
type Tuples = { move: [x: number, label?: string]; stop: []; log: string[] };
type Intersecting<List extends readonly unknown[]> = {
  on<Name extends keyof Tuples>(name: Name, listener: (...args: Tuples[Name] & List) => void): void;
};
is<[number, string?]>()(argsOf(iterate(null! as Intersecting<any[]>, 'move')));
is<[number, string?]>()(argsOf(iterate(null! as Intersecting<unknown[]>, 'move')));
is<[number, string?]>()(argsOf(iterate(null! as Intersecting<readonly any[]>, 'move')));
is<[]>()(argsOf(iterate(null! as Intersecting<any[]>, 'stop')));
is<string[]>()(argsOf(iterate(null! as Intersecting<any[]>, 'log')));

// A generic signature before a generic fallback over the same names.
declare const hooks: {
  on<Name extends keyof Listeners>(name: Name, hook: Listeners[Name] | Listeners[Name][]): void;
  on<Name extends keyof Listeners>(name: Name, hook: AnyListener | AnyListener[]): void;
  on(name: string, hook: AnyListener | AnyListener[]): void;
};
declare const lenient: {
  on<Name extends keyof Listeners>(name: Name, listener: Listeners[Name]): typeof lenient;
  on<Name extends keyof Listeners>(name: Name, listener: CallableFunction): void;
};
is<[number]>()(argsOf(iterate(hooks, 'knock')));
is<[string, number]>()((await once(hooks, 'ring')).args);
is<any[]>()(argsOf(iterate(hooks, 'other')));
is<[number]>()(argsOf(iterate(lenient, 'knock')));

// A listener that is a type parameter. Its default cannot be read, but it does rule out `any`.
declare const defaulted: {
  on<Name extends keyof Listeners, Listener extends AnyListener = Listeners[Name]>(
    name: Name,
    listener: Listener,
  ): void;
};
declare const undefaulted: {
  on<Name extends keyof Listeners, Listener extends AnyListener>(name: Name, it: Listener): void;
};
declare const idlyDefaulted: {
  on<Name extends string, Listener extends AnyListener = AnyListener>(
    name: Name,
    listener: Listener,
  ): void;
};
is<unknown[]>()(argsOf(iterate(defaulted, 'knock')));
is<[number]>()(argsOf(iterate(typed<Listeners>(defaulted), 'knock')));
is<any[]>()(argsOf(iterate(undefaulted, 'knock')));
is<any[]>()(argsOf(iterate(idlyDefaulted, 'knock')));

// A name that needs a filter before its listener is refused, as a plain listener is.
declare const filtered: {
  on(name: 'presence', filter: { event: 'sync' }, listener: () => void): void;
  on<Row>(name: 'change', filter: object, listener: (row: Row) => void): void;
};
declare const partlyFiltered: typeof filtered & {
  on(name: 'open', listener: (at: Date) => void): void;
};
declare const alwaysFiltered: { on(name: string, room: string, listener: () => void): void };
// @ts-expect-error there is no way to give the filter
iterate(filtered, 'presence');
// @ts-expect-error a listener is an object, but here it would be taken for the filter
once(filtered, 'change');
// @ts-expect-error there is no way to give the filter
emiterator(filtered, ['presence'], []);
// @ts-expect-error there is no way to give the room
iterate(alwaysFiltered, 'any');
// @ts-expect-error only 'open' needs no filter
iterate(partlyFiltered, 'presence');
is<[Date]>()(argsOf(iterate(partlyFiltered, 'open', { exhaustive: true })));

// A name that carries its payload.
type Key<Payload> = string & { readonly payload?: Payload };
declare const keyed: { on<Payload>(key: Key<Payload>, listener: (value: Payload) => void): void };
is<[number]>()(argsOf(iterate(keyed, null! as Key<number>)));
is<[boolean | null]>()(argsOf(iterate(keyed, null! as Key<boolean | null>)));
is<[Date | undefined]>()(argsOf(iterate(keyed, null! as Key<Date | undefined>)));
is<[unknown]>()(argsOf(iterate(keyed, 'plain')));
