import { EventEmitter } from 'node:events';
import { expect, test, vi } from 'vitest';
import { flatMapConcurrent, iterate, subscribe, TimeoutError } from '../../src/index.js';
import { boom, drain, drainArgs, range } from '../support/loops.js';
import { deferred, isPending, never, sleep, turn } from '../support/time.js';

async function* twice(n: number) {
  yield `${n}a`;
  if (n === 1) throw boom;
  yield `${n}b`;
}

test.each([
  [true, ['slow 1', 'slow 2', 'quick 1', 'quick 2']],
  [false, ['slow 1', 'quick 1', 'quick 2', 'slow 2']],
])('ordered %s flattens generators to %j', async (ordered, items) => {
  async function* parts(name: string) {
    yield `${name} 1`;
    if (name === 'slow') await sleep(5);
    yield `${name} 2`;
  }
  const flow = flatMapConcurrent(['slow', 'quick'], parts, { concurrency: 2, ordered });
  expect(await flow.toArray()).toEqual(items);
});

test.each([true, false])('the output is bounded too, ordered %s', async (ordered) => {
  let made = 0;
  async function* endless() {
    for (;;) yield made++;
  }
  const flow = flatMapConcurrent(range(9), endless, { concurrency: 3, maxUnread: 5, ordered });
  for (const read of range(50)) {
    await turn();
    expect(made - read).toBeGreaterThanOrEqual(5);
    expect(made - read).toBeLessThanOrEqual(ordered ? 6 : 5);
    await flow.next();
  }
  await flow.return();
});

test('a failure comes after the output before it, in each mode', async () => {
  const run = (errors: 'throw' | 'aggregate' | 'yield') =>
    drain(flatMapConcurrent([1, 2], twice, { concurrency: 2, errors }));
  expect(await run('throw')).toEqual({ items: ['1a'], error: boom });
  expect(await run('aggregate')).toMatchObject({
    items: ['1a', '2a', '2b'],
    error: { errors: [boom] },
  });
  expect((await run('yield')).items).toEqual([
    { status: 'fulfilled', value: '1a', item: 1, index: 0 },
    { status: 'rejected', reason: boom, item: 1, index: 0 },
    { status: 'fulfilled', value: '2a', item: 2, index: 1 },
    { status: 'fulfilled', value: '2b', item: 2, index: 1 },
  ]);
});

test('a retry reads the iterable anew', async () => {
  const flow = flatMapConcurrent([1], twice, { concurrency: 1, retries: 1 });
  expect(await drain(flow)).toEqual({ items: ['1a', '1a'], error: boom });
});

test('the timeout counts the work, and not the wait for a slow reader', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  const flow = flatMapConcurrent([0], () => [1, 2, 3, never()], { concurrency: 1, timeout: 100 });
  await vi.advanceTimersByTimeAsync(10_000);
  const outcome = drain(flow);
  await vi.advanceTimersByTimeAsync(100);
  vi.useRealTimers();
  expect(await outcome).toEqual({ items: [1, 2, 3], error: expect.any(TimeoutError) });
});

test('the timeout fires though the iterable spends its time between waits for the reader', async () => {
  function* render() {
    for (const page of range(200)) {
      for (const end = performance.now() + 5; performance.now() < end;);
      yield page;
    }
  }
  const pages = flatMapConcurrent([1], render, { concurrency: 1, timeout: 20 });
  await expect(pages.forEach(() => sleep(1))).rejects.toBeInstanceOf(TimeoutError);
});

test('leaving ends the iterables, and waits for their cleanup', async () => {
  const cleaned = deferred();
  const inner = () => subscribe(() => () => cleaned.promise);
  const flow = flatMapConcurrent(range(2), inner, { concurrency: 2 });
  await turn();
  const exit = flow.return();
  expect(await isPending(exit)).toBe(true);
  cleaned.reject(boom);
  await expect(exit).rejects.toBe(boom);
});

test.each([
  ['return', 0],
  ['return', 20],
  ['close', 0],
  ['close', 20],
] as const)('%s reaches an inner flow that comes after %i ms', async (leave, ms) => {
  const door = new EventEmitter();
  const inner = iterate(door, 'a');
  door.emit('a', 1);
  const flow = flatMapConcurrent([0], () => (ms ? sleep(ms, inner) : inner), { concurrency: 1 });
  await turn();
  await flow[leave]();
  expect(await drainArgs(flow)).toEqual({ items: leave === 'close' ? [1] : [] });
  await vi.waitFor(() => expect(door.eventNames()).toEqual([]));
});

test('a result that is no iterable fails its item', async () => {
  const flow = flatMapConcurrent([0], () => 5 as never, { concurrency: 1 });
  await expect(flow.next()).rejects.toThrow('"callback()" must be an iterable; received 5');
});

test('iterables that wait for room take it in turns, and one that is given up leaves the line', async () => {
  const letters = flatMapConcurrent('abc', (letter) => Array(3).fill(letter), {
    concurrency: 3,
    maxUnread: 3,
    ordered: false,
  });
  expect((await letters.toArray()).join('')).toBe('abcabcabc');

  const failure = deferred<never>();
  const inners = [range(9), failure.promise, range(9)];
  const flow = flatMapConcurrent(range(3), (n) => inners[n], { concurrency: 3, maxUnread: 3 });
  await turn();
  failure.reject(boom);
  await turn();
  expect(await drain(flow)).toEqual({ items: range(9), error: boom });
});

test.each([true, false])(
  "the reader's own work does not count towards a timeout (ordered: %s)",
  async (ordered) => {
    let time = 0;
    const clock = vi.spyOn(performance, 'now').mockImplementation(() => time);
    const seen = [];
    for await (const row of flatMapConcurrent([1, 2, 3], () => [1, 2, 3, 4], {
      concurrency: 3,
      timeout: 20,
      ordered,
    })) {
      time += 30;
      if (seen.push(row) % 4 === 0) await sleep(30);
    }
    clock.mockRestore();
    expect(seen).toHaveLength(12);
  },
);
