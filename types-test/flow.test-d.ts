import { Readable } from 'node:stream';
import {
  Channel,
  from,
  Gate,
  iterate,
  merge,
  share,
  subscribe,
  type Emitter,
  type Flow,
} from 'emitloop';
import { from as observe, of, Subject, type Observable } from 'rxjs';
import { expectAssignable, expectError, expectType } from 'tsd';

declare const numbers: Flow<number>;
declare const mixed: Flow<number | string>;
const isString = (value: unknown): value is string => typeof value === 'string';

expectAssignable<AsyncGenerator<number, void, undefined>>(numbers);
expectAssignable<AsyncDisposable>(numbers);
expectAssignable<Flow<number | string>>(numbers);
expectType<Observable<number>>(observe(numbers));
Readable.from(numbers);

expectType<Flow<string>>(numbers.map((n, index) => n.toFixed(index)));
expectType<Flow<string>>(numbers.map(async (n) => n.toFixed()));
expectType<Flow<string>>(mixed.filter(isString));
expectType<Flow<number | string>>(mixed.filter(async (value) => value !== 0));
expectType<Flow<string>>(mixed.takeWhile(isString));
expectType<Promise<string | undefined>>(mixed.find(isString));
expectType<Promise<number | undefined>>(numbers.find((n) => n > 1));
expectType<Flow<number[]>>(numbers.drop(1).take(9).batch({ size: 2 }));
expectType<Flow<string>>(numbers.flatMap((n) => [n.toFixed()]));
expectType<Flow<string>>(numbers.flatMap(async (n) => [Promise.resolve(n.toFixed())]));
expectType<Flow<number>>(mixed.flatMap(() => numbers));
expectType<Promise<number>>(numbers.reduce((a, b) => a + b));
expectType<Promise<string>>(numbers.reduce(async (text, n) => text + n, ''));
expectType<Promise<number[]>>(numbers.toArray());
expectType<Promise<boolean>>(numbers.some((n) => n > 1));
expectType<Flow<number[]>>(numbers.batch({ within: 5 }));

// Sources.
declare const stream: ReadableStream<Uint8Array>;
expectType<Flow<number>>(from([1, Promise.resolve(2)]));
expectType<Flow<string>>(from(new Set(['a'])));
expectType<Flow<number>>(from(numbers));
expectType<Flow<Uint8Array>>(from(stream));
expectType<Flow<number>>(from(of(1, 2)));
expectType<Flow<Date>>(from(new Subject<Date>()));
expectType<Flow<Date>>(from(new Channel<Date>()));
expectType<Flow<number>>(from(share(numbers)));
expectError(from(5));
expectType<Flow<number>>(subscribe<number>(({ push }) => push(1)));
expectType<Flow<number>>(subscribe<number>(async () => async () => {}));
expectError(subscribe<number>(({ push }) => push('1')));
expectType<Promise<Date>>(new Channel<Date>().read());
expectType<Promise<void>>(new Gate().wait());
new Gate().open();
expectError(new Gate<number>().open());

const various = merge(numbers, ['a'], of(new Date()), stream);
expectType<Flow<number | string | Date | Uint8Array>>(various);
expectType<Flow<number>>(merge(...[numbers, numbers]));
expectType<Flow<{ source: 'a'; value: number } | { source: 'b'; value: string }>>(
  merge({ a: numbers, b: ['x'] }),
);
expectError(merge(numbers, 5));
expectError(merge({ a: 5 }));

// `match`.
declare const job: Emitter<{ log: [line: string]; progress: [percent: number]; 7: [] }>;
declare const door: Emitter<{ open: [by: Date]; log: [code: number] }>;
const events = () => iterate(job, ['log', 'progress']);

expectType<Promise<void>>(
  events().match({
    log: (line) => expectType<string>(line),
    progress: async (percent) => expectType<number>(percent),
  }),
);
iterate(job, 7).match({ 7: () => {} });
expectError(events().match({ log: () => {} }));
expectError(events().match({ log: () => {}, progress: () => {}, exit: () => {} }));
expectError(events().match({ log: (line: number) => line, progress: () => {} }));
const surplus = { log() {}, progress() {}, exit() {} };
expectError(events().match(surplus));
// @ts-expect-error its items are no events
numbers.match({});

const logs = () => events().filter((item) => item.event === 'log');
logs().match({ log: (line) => expectType<string>(line) });
expectError(logs().match({ log: () => {}, progress: () => {} }));

const merged = () => merge(events(), iterate(door, 'open'));
merged().match({
  log: (line) => expectType<string>(line),
  progress: (percent) => expectType<number>(percent),
  open: (by) => expectType<Date>(by),
});
expectError(merged().match({ log: () => {}, progress: () => {} }));

// One name from two sources: its handler must take both payloads.
const clashing = () => merge(iterate(job, 'log'), iterate(door, 'log'));
clashing().match({ log: (entry) => expectType<string | number>(entry) });
expectError(clashing().match({ log: (line: string) => line }));
