// Wrappers that pass options on. The matrix also emits this file's declarations.
import {
  Channel,
  concat,
  flatMapConcurrent,
  mapConcurrent,
  merge,
  Pool,
  share,
  subscribe,
  type ChannelOptions,
  type ConcurrentOptions,
  type Flow,
  type PoolOptions,
  type Settled,
  type ShareOptions,
  type SubscribeOptions,
} from 'emitloop';
import { is } from './exact.js';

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
