// More typing styles, apart from any library. Every compiler of the matrix checks this file too.
import { emiterator, iterate, once } from 'emitloop';
import { argsOf, is, itemOf } from './exact.js';

interface Base {
  at: number;
}
interface Knock extends Base {
  force: number;
}
interface Ring extends Base {
  tone: string;
}
interface All {
  knock: Knock;
  ring: Ring;
}

// A generic signature beside a twin with a selector.
declare const twin: {
  on<Name extends keyof All>(name: Name, listener: (event: All[Name]) => void): void;
  on<Name extends keyof All>(name: Name, zone: string, listener: (event: All[Name]) => void): void;
};
is<[Knock]>()(argsOf(iterate(twin, 'knock')));

// The same, before a plain fallback that takes the same names.
declare const withFallback: {
  on<Name extends 'knock'>(name: Name, zone: string, listener: (event: All[Name]) => void): void;
  on<Name extends keyof All>(name: Name, listener: (event: All[Name]) => void): void;
  on(name: keyof All, listener: (event: Base) => void): void;
};
is<[Knock]>()(argsOf(iterate(withFallback, 'knock')));

// Data of any type before the listener.
type Open = { knock: Knock; [other: string]: object };
declare const withData: {
  on<Name extends string>(name: Name, zone: string, listener: (event: Open[Name]) => void): void;
  on(name: string, data: any, listener: (event: object) => void): void;
  on<Name extends string>(name: Name, listener: (event: Open[Name]) => void): void;
};
is<[Knock]>()(argsOf(iterate(withData, 'knock')));

// The name as the second type parameter.
type Handlers = { knock: (event: Knock) => void } & Record<string, (...rest: unknown[]) => void>;
declare const second: {
  on<Self, Name extends keyof Handlers>(name: Name, listener: Handlers[Name], self?: Self): void;
  on<Self, Name extends keyof Handlers>(
    name: Name,
    filter: string,
    listener: Handlers[Name],
    self?: Self,
  ): void;
};
is<[Knock]>()(argsOf(iterate(second, 'knock')));

// A second type parameter that depends on the first, beside a table of listeners.
declare const tabled: {
  on<Name extends keyof All, Payload extends All[Name]>(
    name: Name,
    listener: (event: Payload) => void,
  ): () => void;
  on(table: { [Name in keyof All]?: (event: All[Name]) => void }): () => void;
};
is<[Knock]>()(argsOf(iterate(tabled, 'knock')));

// Intersected maps that both declare a name.
type Both = { fault(error: Error): void; end(): void } & {
  fault(frame: Knock): void;
  end(code: number): void;
};
declare const intersected: { on<Name extends keyof Both>(name: Name, listener: Both[Name]): void };
is<[Error | Knock]>()(argsOf(iterate(intersected, 'fault')));
is<[] | [number]>()(argsOf(iterate(intersected, 'end')));

// Overloads that are no way to listen let no name in.
declare const withGetter: {
  on(name: 'knock', listener: (force: number) => void): void;
  on(name: string): { drop(): void };
};
declare const withRefusal: {
  on(name: 'knock', listener: (force: number) => void): void;
  on(name: string, listener: void): void;
};
declare const nameless: {
  addListener(listener: (force: number) => void): void;
  removeListener(listener: (force: number) => void): void;
};
is<[number]>()(argsOf(iterate(withGetter, 'knock')));
is<[number]>()(argsOf(iterate(withRefusal, 'knock')));
// @ts-expect-error a misspelt name
iterate(withGetter, 'knok');
// @ts-expect-error a misspelt name
iterate(withRefusal, 'knok');
// @ts-expect-error it has no names
iterate(nameless, 'knock');

// Names of mixed kinds are all among the items.
declare const flag: boolean;
declare const bell: unique symbol;
type Mixed = { a: number; b: string; [bell]: boolean };
declare const mixed: {
  on<Name extends keyof Mixed>(name: Name, listener: (value: Mixed[Name]) => void): void;
};
is<[number] | [boolean]>()(argsOf(iterate(mixed, flag ? ['a'] : [bell])));
is<[number] | [string]>()(argsOf(iterate(mixed, flag ? ['a'] : 'b')));
is<[number] | [string]>()(argsOf(iterate(mixed, flag ? ['a'] : 'b', { strict: true })));
is<[number] | [boolean]>()((await once(mixed, flag ? ['a'] : [bell])).args);
is<[number] | [boolean]>()(argsOf(emiterator(mixed, flag ? ['a'] : [bell], [])));

// Events that are members.
declare const terminal: {
  onData(listener: (data: string) => void): { dispose(): void };
  onExit: (listener: (code: number, signal?: string) => void, self?: unknown) => () => void;
  onLater(listener: (at: Date) => void): Promise<{ remove(): Promise<void> }>;
  onTab: typeof nameless;
  onMaybe?(listener: () => void): () => void;
  forEach(callback: (line: string) => void): void;
  write(text: string): () => void;
  rows: number;
};
is<{ event: 'onData'; args: [string] } | { event: 'onTab'; args: [number] }>()(
  itemOf(iterate(terminal, ['onData', 'onTab'], { doneOn: 'onExit' })),
);
is<[number, string?]>()((await once(terminal, 'onExit')).args);
is<[Date]>()(argsOf(iterate(terminal, 'onLater')));
// @ts-expect-error it returns no handle
iterate(terminal, 'forEach');
// @ts-expect-error it takes no listener
iterate(terminal, 'write');
// @ts-expect-error it is no method
iterate(terminal, 'rows');
// @ts-expect-error it may be absent
iterate(terminal, 'onMaybe');

// `via`: the payloads come from the method that is named.
declare const channel: {
  on(name: 'other', listener: () => void): void;
  bind<Name extends keyof All>(name: Name, listener: (event: All[Name]) => void): void;
  unbind(name: string, listener: unknown): void;
  listen(name: 'tick', listener: (at: number) => void): Promise<() => void>;
};
is<[Knock]>()(argsOf(iterate(channel, 'knock', { via: ['bind', 'unbind'], doneOn: 'ring' })));
is<[number]>()((await once(channel, 'tick', { via: 'listen' })).args);
iterate(channel, 'ring', { via: ['bind', 'unbind'], onEmit: ({ args }) => is<[Ring]>()(args) });
// @ts-expect-error a name of another method
iterate(channel, 'other', { via: ['bind', 'unbind'] });
// @ts-expect-error nothing could remove the listener
iterate(channel, 'knock', { via: 'bind' });
// @ts-expect-error no such method
iterate(channel, 'knock', { via: ['bind', 'unbnid'] });

declare const pusher: Record<'bind' | 'unbind', (name: string, listener: CallableFunction) => void>;
is<unknown[]>()(argsOf(iterate(pusher, 'news', { via: ['bind', 'unbind'] })));
is<unknown[]>()(argsOf(iterate(pusher as any, 'news', { via: ['bind', 'unbind'] })));

// `onEmit` gets the items.
iterate(document.body, 'keydown', { onEmit: ({ args }) => is<[KeyboardEvent]>()(args) });
once(twin, ['knock', 'ring'], { onEmit: ({ args }) => is<[Knock] | [Ring]>()(args) });

// `exhaustive`.
declare const job: {
  on(name: 'log' | 'done', listener: (text: string) => void): void;
  on(name: 'error', listener: (error: Error) => void): void;
  on(name: `step:${string}`, listener: () => void): void;
  on(name: string, listener: (...args: any[]) => void): void;
};
is<[string]>()(
  argsOf(iterate(job, 'log', { doneOn: 'done', throwOn: ['error'], exhaustive: true })),
);
once(job, ['done', 'error'], { exhaustive: { except: ['log'] } });
iterate(job, 'log', { exhaustive: false });
iterate(terminal, ['onData', 'onTab'], { doneOn: 'onExit', exhaustive: { except: ['onLater'] } });
iterate(channel, ['knock', 'ring'], { via: ['bind', 'unbind'], exhaustive: true });
// @ts-expect-error 'error' is left out
iterate(job, 'log', { doneOn: 'done', exhaustive: true });
// @ts-expect-error 'error' is left out
iterate(job, 'log', { exhaustive: { except: ['done'] } });
// @ts-expect-error a misspelt exception
iterate(job, ['log', 'done', 'error'], { exhaustive: { except: ['lgo'] } });
