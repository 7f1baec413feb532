// What steps, generators and the methods of time infer.
import { expectError, expectType } from 'tsd';
import { from, iterate, mapConcurrent, merge, type Emitter, type Flow } from 'emitloop';

declare const peer: Emitter<{
  challenge: [nonce: string, round: number];
  denied: [code: number];
  ready: [];
}>;
declare const numbers: Flow<number>;
const steps = iterate(peer, ['challenge', 'denied', 'ready']);

expectType<Promise<number>>(numbers.read({ timeout: 1 }));
expectType<[nonce: string, round: number]>((await steps.expect('challenge')).args);
expectType<'denied' | 'ready'>((await steps.expect(['denied', 'ready'], { timeout: 1 })).event);
expectError(steps.expect('chalenge'));
expectError(iterate(peer, 'ready').expect('denied'));
// @ts-expect-error its items are no events
numbers.expect('ready');
declare const loose: Flow<{ event: string; args: [boolean] }>;
expectType<[boolean]>((await loose.expect('any')).args);

expectType<Flow<string>>(iterate(peer, 'challenge').payloads());
expectType<Flow<string | number | undefined>>(steps.payloads());
// @ts-expect-error its items are no events
numbers.payloads();

expectType<Flow<string>>(
  numbers.through(async function* (items, { signal }) {
    expectType<AbortSignal>(signal);
    for await (const n of items) yield n.toFixed();
  }),
);
expectType<Flow<number[]>>(numbers.through((items) => items.batch({ quiet: 1 })));
expectError(numbers.through(async () => 1));

expectType<Flow<boolean>>(
  from(async function* ({ signal }) {
    yield signal.aborted;
  }),
);
expectType<Flow<boolean>>(
  from(
    function* ({ signal }) {
      yield Promise.resolve(signal.aborted);
    },
    { idleTimeout: 1 },
  ),
);
expectType<Flow<number | boolean>>(
  merge(numbers, async function* ({ signal }) {
    yield signal.aborted;
  }),
);
expectType<Flow<string>>(
  mapConcurrent(
    async function* () {
      yield 1;
    },
    (n) => n.toFixed(),
    { concurrency: 1 },
  ),
);
declare const callableStore: (() => string[]) & {
  subscribe(listener: (all: string[]) => void): () => void;
};
expectType<Flow<string[]>>(from(callableStore));
expectType<Flow<number>[]>([[1], [2]].map(from));
expectError(from([1], { idleTimout: 1 }));

expectType<Flow<number | string>>(numbers.whenIdle(1, async () => 'beat'));
expectType<Flow<number>>(numbers.debounce(1, { maxWait: 2 }));
expectError(numbers.batch({}));

declare const either: Flow<{ event: 'a' | 'b'; args: [] }>;
expectType<'a'>((await either.expect('a')).event);
