// rate, key, retryIf and retryDelay. test/properties/time.test.ts checks them on random timelines.
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { flatMapConcurrent, mapConcurrent, Pool } from '../../src/index.js';
import { boom, drain, explode, range } from '../support/loops.js';
import { liveBytes } from '../support/memory.js';
import { isPending, never } from '../support/time.js';
import { manualWork } from '../support/work.js';

beforeEach(() => void vi.useFakeTimers({ now: 0, toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
afterEach(() => void vi.useRealTimers());

const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const settle = async (promise) => (await Promise.all([promise, vi.runAllTimersAsync()]))[0];

const runners = {
  mapConcurrent: (items, work, options) =>
    drain(mapConcurrent(items, work, { ...options, errors: 'yield' })),
  flatMapConcurrent: (items, work, options) =>
    drain(
      flatMapConcurrent(items, async (item) => [await work(item)], { ...options, errors: 'yield' }),
    ),
  async Pool(items, work, options) {
    const pool = new Pool(work, options).on('failure', () => {});
    for (const item of items) await pool.add(item);
    await pool.close();
  },
};

describe.each(Object.entries(runners))('%s', (_, run) => {
  async function startsOf(items, options, work = () => {}) {
    const starts = [];
    await settle(run(items, (item) => (starts.push(`${item}@${Date.now()}`), work(item)), options));
    return starts.join(' ');
  }

  test('starts up to the limit at once, and ends with the last item', async () => {
    const rate = { limit: 2, interval: 100 };
    expect(await startsOf('abcd', { concurrency: 9, rate })).toBe('a@0 b@0 c@100 d@100');
    expect(Date.now()).toBe(100);
  });

  test('counts retries against the rate', async () => {
    const options = { concurrency: 1, retries: 1, rate: { limit: 1, interval: 100 } };
    expect(await startsOf('ab', options, explode)).toBe('a@0 a@100 b@200 b@300');
  });

  test('retries with no delay though the timers stand still', async () => {
    const work = vi.fn(explode);
    await run('a', work, { concurrency: 1, retries: 3 });
    expect([work.mock.calls.length, vi.getTimerCount()]).toEqual([4, 0]);
  });

  test('retries with no delay at the same fake time, and only once', async () => {
    const options = { concurrency: 1, retries: 2, timeout: 100 };
    expect(await startsOf('a', options, never)).toMatch(/^a@0 a@10[01] a@20[0-2]$/);
  });

  test('lets timers run between endless retries', async () => {
    vi.useRealTimers();
    let isUp = false;
    setTimeout(() => (isUp = true), 5);
    const work = vi.fn(() => (isUp ? 'up' : explode()));
    await run('a', work, { concurrency: 1, retries: Infinity });
    expect(work).toHaveLastReturnedWith('up');
  });

  test('lets other keys go past one that waits', async () => {
    const options = { concurrency: 2, key: (item) => item[0] };
    expect(await startsOf(['a1', 'a2', 'b1', 'a3'], options, () => wait(10))).toBe(
      'a1@0 b1@0 a2@10 a3@20',
    );
  });

  test('gives retryIf and retryDelay the error and the attempt', async () => {
    const retryIf = vi.fn((_, attempt) => attempt < 2);
    const retryDelay = vi.fn(() => 30);
    expect(await startsOf('a', { concurrency: 1, retries: 9, retryIf, retryDelay }, explode)).toBe(
      'a@0 a@30',
    );
    expect([retryIf.mock.calls, retryDelay.mock.calls]).toEqual([
      [
        [boom, 1],
        [boom, 2],
      ],
      [[1, boom]],
    ]);
  });

  test.each([
    { rate: 5 },
    { rate: { limit: 1 } },
    { rate: { limit: 0, interval: 1 } },
    { rate: { limit: 1, interval: Infinity } },
    { key: 'id' },
    { retryIf: true },
  ])('refuses %j', async (options) => {
    await expect((async () => run([], String, { concurrency: 1, ...options }))()).rejects.toThrow(
      'must be',
    );
  });
});

test('an async retryIf is refused, since it would pass every failure', async () => {
  const flow = mapConcurrent([1], explode, {
    concurrency: 1,
    retries: 1,
    retryIf: async () => explode(),
  });
  await expect(flow.next()).rejects.toThrow('"retryIf()" must be a boolean');
});

describe("the attempt's failure", () => {
  const failureWith = (options, error: unknown = boom) =>
    mapConcurrent([1], () => Promise.reject(error), { concurrency: 1, retries: 1, ...options })
      .next()
      .catch((reason) => reason);

  test.each([
    ['a retryDelay that gives nothing', { retryDelay: (_, error) => error.retryAfter }],
    ['a retryDelay that throws', { retryDelay: (_, error) => error.headers.retryAfter }],
    ['a retryDelay that rejects', { retryDelay: async () => explode() }],
    ['a retryIf that throws', { retryIf: (error) => error.response.status > 499 }],
    ['an async retryIf', { retryIf: async () => true }],
  ])('is the cause of the error from %s', async (_, options) => {
    const error = await failureWith(options);
    expect(error).toBeInstanceOf(TypeError);
    expect(error.cause).toBe(boom);
  });

  const inner = new Error('inner');
  const outer = new Error('outer', { cause: inner });
  test.each([
    ['is that failure', outer],
    ['is its cause', inner],
    ['has a cause', new Error('fatal', { cause: 'its own' })],
    ['is frozen', Object.freeze(new Error('fatal'))],
    ['is no object', 'fatal'],
  ])('is not added to what retryIf throws, if that %s', async (_, thrown) => {
    const { cause } = thrown;
    const retryIf = () => {
      throw thrown;
    };
    expect(await failureWith({ retryIf }, outer)).toBe(thrown);
    expect(thrown.cause).toBe(cause);
  });
});

test.each([
  ['async', async (name) => name],
  ['async and rejects', async () => explode()],
])('a key that is %s is refused, since no two items would share one', async (_, key) => {
  const work = vi.fn();
  const options = { concurrency: 2, key };
  const refusal = '"key()" must be a key, and no promise';
  await expect(mapConcurrent(['ada', 'ada'], work, options).next()).rejects.toThrow(refusal);
  await expect(flatMapConcurrent(['ada'], work, options).next()).rejects.toThrow(refusal);
  expect(() => new Pool(work, options).add('ada')).toThrow(refusal);
  expect(work).not.toHaveBeenCalled();
});

test('a key that throws fails its item in mapConcurrent, and its add in a pool', async () => {
  const key = (n) => n === 1 && explode();
  expect(await drain(mapConcurrent(range(3), (n) => n, { concurrency: 2, key }))).toEqual({
    items: [0],
    error: boom,
  });
  expect(() => new Pool(String, { concurrency: 1, key }).add(1)).toThrow(boom);
});

test('after a failure, the earlier items that wait for their key still run, and no later one', async () => {
  const work = vi.fn((item) => (item === 'b1' ? explode() : wait(10).then(() => item)));
  const flow = mapConcurrent(['a1', 'a2', 'b1', 'b2', 'a3'], work, {
    concurrency: 3,
    key: (item) => item[0],
  });
  expect(await settle(drain(flow))).toEqual({ items: ['a1', 'a2'], error: boom });
  expect(work.mock.calls.map(([item]) => item)).toEqual(['a1', 'b1', 'a2']);
});

test('each earlier failure aborts the work after it, also what started since the last', async () => {
  const work = manualWork<string>();
  const items = ['a1', 'b1', 'c1', 'c2', 'd1', 'e1', 'f1'];
  const flow = mapConcurrent(items, work.callback, { concurrency: 7, key: (item) => item[0] });
  await work.fail(work.started().indexOf('e1'), 'late');
  expect(work.aborted()).toEqual(['f1']);
  await work.finish(work.started().indexOf('c1'));
  await work.fail(1, boom);
  expect(work.aborted()).toEqual(['d1', 'f1', 'c2']);
  await work.finish(0);
  expect(await drain(flow)).toEqual({ items: ['a1'], error: boom });
});

test("items that wait for their key fill a pool's queue, and a free key still starts", async () => {
  const pool = new Pool(never, { concurrency: 3, maxQueued: 1, key: (item) => item });
  for (const item of 'aab') await pool.add(item);
  const aborter = new AbortController();
  const [blocked, behind] = [pool.add('a', { signal: aborter.signal }), pool.add('c')];
  expect([await isPending(blocked), await isPending(behind)]).toEqual([true, true]);
  aborter.abort();
  await behind;
  expect(pool.progress.started).toBe(3);
});

test('no timer of the rate outlives the work', async () => {
  const options = { concurrency: 2, rate: { limit: 1, interval: 1000 } };
  const flow = mapConcurrent(range(3), String, options);
  const pool = new Pool(String, options);
  await Promise.all([flow.next(), pool.add(1), pool.add(2)]);
  expect(vi.getTimerCount()).toBe(2);
  await flow.return();
  pool.stop();
  expect(vi.getTimerCount()).toBe(0);
});

test('among thousands of held keys, one that comes again still takes turns, and all are let go', async () => {
  const work = manualWork();
  const pool = new Pool(work.callback, { concurrency: 3000, key: (item) => item });
  for (const n of range(2000)) await pool.add(n);
  await work.finish(0);
  await Promise.all([pool.add(0), pool.add(0)]);
  await work.finish(...range(2000).slice(1));
  expect(work.started().slice(2000)).toEqual([0]);
  await work.finish(2000);
  expect(work.started().slice(2000)).toEqual([0, 0]);

  const wide = new Pool(() => {}, { concurrency: 2000, key: () => new Array(1000).fill(0) });
  const before = await liveBytes();
  await Promise.all([...range(2000).map((n) => wide.add(n)), wide.onIdle()]);
  expect((await liveBytes()) - before).toBeLessThan(2e6);
  await wide.close();
});

test('memory is flat over a million distinct keys', async () => {
  const pool = new Pool(() => {}, { concurrency: 8, key: (n) => `key ${n}` });
  const add = async (from, to) => {
    for (let n = from; n < to; n++) await pool.add(n);
    await pool.onIdle();
    return liveBytes();
  };
  const before = await add(0, 20_000);
  expect((await add(20_000, 1_020_000)) - before).toBeLessThan(2e6);
}, 120_000);
