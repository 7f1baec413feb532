// Wrappers that pass options on. The matrix also emits this file's declarations.
import { EventEmitter } from 'node:events';
import {
  Channel,
  concat,
  flatMapConcurrent,
  iterate,
  mapConcurrent,
  merge,
  once,
  Pool,
  share,
  subscribe,
  type ChannelOptions,
  type ConcurrentOptions,
  type Emitter,
  type EventName,
  type Flow,
  type IterateOptions,
  type OnceOptions,
  type PoolOptions,
  type Settled,
  type ShareOptions,
  type SubscribeOptions,
} from 'emitloop';
import type { WebSocket } from 'ws';
import { argsOf, is } from './exact.js';

const length = (line: string) => line.length;

export const lengths = (options: ConcurrentOptions) => mapConcurrent(['a'], length, options);
export const letters = (options: ConcurrentOptions<string>) =>
  flatMapConcurrent(['ab'], (line) => [...line], options);
export const outcomes = (options: ConcurrentOptions<string, 'yield'> & { errors: 'yield' }) =>
  mapConcurrent(['a'], length, options);
is<Flow<number>>()(lengths({ concurrency: 1, errors: 'aggregate' }));
is<Flow<string>>()(letters({ concurrency: 1, key: (line) => line.length }));
is<Flow<Settled<string, number>>>()(outcomes({ concurrency: 1, errors: 'yield' }));
// @ts-expect-error it would change the type of the results
lengths({ concurrency: 1, errors: 'yield' });

export const anyPool = (options: PoolOptions) => new Pool(length, options);
export const keyedPool = (options: PoolOptions<string>) => new Pool(length, options);
is<Pool<string, number>>()(anyPool({ concurrency: 1 }));
is<Pool<string, number>>()(keyedPool({ concurrency: 1, key: (line) => line.length }));

export const shared = (options?: ShareOptions) => share([1], options);
export const pushed = (options?: SubscribeOptions) => subscribe<number>(() => {}, options);
export const channel = (options?: ChannelOptions) => new Channel<number>(options);

// Declarations that have to spell out what is not exported.
export const both = <A extends AsyncIterable<unknown>, B extends AsyncIterable<unknown>>(
  a: A,
  b: B,
) => merge(a, b);
export const inTurn = <Sources extends AsyncIterable<unknown>[]>(...sources: Sources) =>
  concat(...sources);
is<Flow<number>>()(inTurn(channel(), pushed()));
const jobs = channel();
export const enqueue = jobs.write.bind(jobs);

// Bare options fit any source, and leave its payloads exact.
type Knocks = { knock: [force: number]; shut: [] };
declare const door: Emitter<Knocks>;
declare const socket: WebSocket;
declare const terminal: { onData(listener: (data: string) => void): () => void };
declare const bare: IterateOptions;
declare const bareOnce: OnceOptions | undefined;
is<[number]>()(argsOf(iterate(door, 'knock', bare)));
is<[number]>()(argsOf(iterate(door, 'knock', { ...bare, doneOn: 'shut' })));
is<[KeyboardEvent]>()(argsOf(iterate(window, ['keydown'], bare)));
is<[Buffer]>()(argsOf(iterate(socket, 'ping', { ...bare, strict: true })));
is<[string]>()(argsOf(iterate(terminal, 'onData', bare)));
is<[number]>()(argsOf(iterate(door, 'knock', { ...bare, via: ['on', 'on'] })));
is<[number]>()((await once(door, 'knock', bareOnce)).args);
iterate(door, ['knock', 'shut'], { ...bare, exhaustive: true });
// @ts-expect-error the names themselves are still checked
iterate(door, 'knok', bare);
// @ts-expect-error and so is an ending beside the options
iterate(door, 'knock', { ...bare, doneOn: 'shtu' });
// @ts-expect-error the options cover no event
iterate(door, 'knock', { ...bare, exhaustive: true });
// @ts-expect-error options that say their endings are checked
iterate(door, 'knock', bare as IterateOptions<'shtu'>);
// @ts-expect-error any string is still too much
iterate(door, 'knock', { doneOn: String(1) });
// @ts-expect-error one of the two is misspelt
iterate(door, 'knock', { doneOn: Math.random() ? 'shut' : ['shtu'] });
// @ts-expect-error no name
iterate(door, 'knock', { doneOn: {} });

export const anySource = <Source, Name extends EventName<Source>>(
  source: Source,
  name: Name,
  options?: IterateOptions,
) => iterate(source, name, options);
export const anyMap = <Events extends Record<keyof Events, unknown[]>, Name extends keyof Events>(
  source: Emitter<Events>,
  name: Name,
  options?: OnceOptions,
) => once(source, name, options);
export class Door extends EventEmitter<Knocks> {
  knocks(options?: IterateOptions) {
    return iterate(this, 'knock', options);
  }
  knock(options?: OnceOptions<'shut'>) {
    return once(this, 'knock', options);
  }
}
is<[number]>()(argsOf(anySource(door, 'knock')));
is<[number]>()((await anyMap(door, 'knock')).args);
is<[number]>()(argsOf(new Door().knocks()));

// What an editor puts in place of a name may also be written.
const untyped = <Source>(source: Source, name: any, end: EventName<Source>) =>
  [iterate(source, name), iterate(source, [name]), iterate(source, [], { doneOn: end })] as const;

// A source that is spelt out is checked against the argument.
is<[number]>()(argsOf(iterate<Emitter<Knocks>, 'knock'>(door, 'knock')));
// @ts-expect-error it is another source
iterate<Emitter<Knocks>, 'knock'>(terminal, 'knock');

// Names whose type is conditional are never lost from the items.
const anyNames = <Source>(source: Source, names: EventName<Source>[]) => iterate(source, names);
is<[number] | []>()(argsOf(anyNames(door, ['knock'])));
// @ts-expect-error nothing is inferred from it, so it needs a type parameter of its own
const anyName = <Source>(source: Source, name: EventName<Source>) => iterate(source, name);

// The options can also be named through the functions themselves.
export type Limits = Pick<NonNullable<Parameters<typeof once>[2]>, 'timeout' | 'signal'>;
export const limits: Limits = { timeout: 1 };
export const lazily = (options: Parameters<typeof iterate>[2]): boolean | undefined =>
  options?.lazy;
