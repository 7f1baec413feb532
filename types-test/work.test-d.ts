import {
  Channel,
  concat,
  flatMapConcurrent,
  from,
  iterate,
  mapConcurrent,
  Pool,
  type Flow,
  type Settled,
} from 'emitloop';
import { expectError, expectType } from 'tsd';

const concurrency = 2;
const length = async (word: string) => word.length;

expectType<Flow<number>>(mapConcurrent(['a'], length, { concurrency }));
expectType<Flow<number>>(mapConcurrent(['a'], length, { concurrency, errors: 'aggregate' }));
expectType<Flow<Settled<string, number>>>(
  mapConcurrent(['a'], length, { concurrency, errors: 'yield' }),
);
declare const mode: 'throw' | 'yield';
expectType<Flow<number | Settled<string, number>>>(
  mapConcurrent(['a'], length, { concurrency, errors: mode }),
);
expectType<Flow<string>>(
  mapConcurrent(
    new Channel<Date>(),
    (date, { index, signal }) => {
      expectType<number>(index);
      expectType<AbortSignal>(signal);
      return date.toJSON();
    },
    { concurrency },
  ),
);
expectError(mapConcurrent(['a'], length, {}));
expectError(mapConcurrent([1], length, { concurrency }));

for await (const outcome of mapConcurrent(['a'], length, { concurrency, errors: 'yield' })) {
  expectType<string>(outcome.item);
  if (outcome.status === 'fulfilled') expectType<number>(outcome.value);
  else expectType<unknown>(outcome.reason);
}

async function* lengths(word: string) {
  yield word.length;
}
expectType<Flow<number>>(flatMapConcurrent(['a'], lengths, { concurrency }));
expectType<Flow<string>>(flatMapConcurrent(['a'], async (word) => [word], { concurrency }));
expectType<Flow<Settled<string, number>>>(
  flatMapConcurrent(['a'], lengths, { concurrency, errors: 'yield' }),
);

const pool = new Pool(length, { concurrency });
expectType<Pool<string, number>>(pool);
expectError(pool.add(5));
const { signal: poolSignal } = new AbortController();
expectType<Promise<void>>(pool.add('a', { signal: poolSignal, priority: 1 }));
expectType<Promise<number>>(pool.run('a'));
expectType<Promise<number>>(pool.run('a', { signal: poolSignal, priority: undefined }));
expectType<Promise<string>>(new Pool((n: number) => n.toFixed(), { concurrency }).run(1));
expectType<Promise<number>>(
  new Pool((n: number) => (n ? Promise.resolve(n) : 0), { concurrency }).run(1),
);
expectError(pool.run(5));
expectError(pool.run('a', { priority: 'high' }));
expectError(pool.add('a', { timeout: 5 }));
expectType<number>(pool.queued);
expectError((pool.queued = 0));
expectType<
  Flow<
    | { event: 'success'; args: [value: number, item: string, index: number] }
    | { event: 'failure'; args: [reason: unknown, item: string, index: number] }
  >
>(iterate(pool, ['success', 'failure'], { doneOn: 'idle' }));
expectError(iterate(pool, 'sucess'));

// Item types pass through the methods of time, `concat` and `key`.
const latest = concat([1], from(['a']))
  .debounce(1)
  .throttle(1)
  .mapLatest(async (item, { signal }) => (signal.aborted ? [] : [item]))
  .flatMapLatest((items) => items)
  .takeUntil(Promise.resolve());
expectType<Flow<string | number>>(latest);
mapConcurrent([{ id: 1 }], String, { concurrency: 1, key: (item) => expectType<number>(item.id) });
expectError(mapConcurrent([1], String, { concurrency: 1, key: (item: string) => item }));
expectError(latest.takeUntil(new AbortController()));
