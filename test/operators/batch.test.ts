import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { from, subscribe, type Sink } from '../../src/index.js';
import { boom, drain, range } from '../support/loops.js';
import { isPending } from '../support/time.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
afterEach(() => void vi.useRealTimers());

function batches(size: number, within?: number) {
  let sink!: Sink<number>;
  const flow = subscribe<number>((given) => void (sink = given)).batch({ size, within });
  return { flow, ...sink };
}

test('gives full batches and then the short one, never an empty one', async () => {
  const inTwos = (count: number) => from(range(count)).batch({ size: 2 }).toArray();
  expect(await inTwos(3)).toEqual([[0, 1], [2]]);
  expect(await inTwos(2)).toEqual([[0, 1]]);
  expect(await inTwos(0)).toEqual([]);
});

test('without "within" it waits until full, and the short batch comes before the error', async () => {
  const { flow, push, fail } = batches(2);
  const outcome = drain(flow);
  push(1);
  await vi.advanceTimersByTimeAsync(1e6);
  [2, 3].forEach(push);
  fail(boom);
  expect(await outcome).toEqual({ items: [[1, 2], [3]], error: boom });
});

test('"within" runs from the first item of a batch', async () => {
  const { flow, push } = batches(9, 100);
  const read = flow.next();
  await vi.advanceTimersByTimeAsync(500);
  push(1);
  await vi.advanceTimersByTimeAsync(99);
  push(2);
  expect(await isPending(read)).toBe(true);
  await vi.advanceTimersByTimeAsync(1);
  expect((await read).value).toEqual([1, 2]);
  expect(vi.getTimerCount()).toBe(0);
});

test('a batch that fell due while the reader was busy comes at once', async () => {
  const { flow, push } = batches(2, 100);
  [1, 2].forEach(push);
  await flow.next();
  push(3);
  await vi.advanceTimersByTimeAsync(100);
  expect((await flow.next()).value).toEqual([3]);
});

test('"within: 0" gives whatever is unread now', async () => {
  const { flow, push } = batches(2, 0);
  [1, 2, 3].forEach(push);
  expect([(await flow.next()).value, (await flow.next()).value]).toEqual([[1, 2], [3]]);
  const read = flow.next();
  [4, 5].forEach(push);
  expect((await read).value).toEqual([4, 5]);
});

test.each(['return', 'close'] as const)('its timer does not outlive %s', async (leave) => {
  const { flow, push } = batches(9, 100);
  push(1);
  const read = flow.next();
  expect(vi.getTimerCount()).toBe(1);
  await flow[leave]();
  expect((await read).value).toEqual(leave === 'close' ? [1] : undefined);
  expect(vi.getTimerCount()).toBe(0);
});

function quietBatches(options) {
  let sink!: Sink<number>;
  const flow = subscribe<number>((given) => void (sink = given)).batch(options);
  /** Pushes an item after each of these waits. */
  const pushAfter = async (...waits) => {
    for (const ms of waits) sink.push((await vi.advanceTimersByTimeAsync(ms), ms));
  };
  return { flow, pushAfter, ...sink };
}

test('"quiet" gives all that came, once no more has for that long', async () => {
  const { flow, pushAfter } = quietBatches({ quiet: 100 });
  const read = flow.read();
  await pushAfter(500, 99, 98);
  await vi.advanceTimersByTimeAsync(99);
  expect(await isPending(read)).toBe(true);
  await vi.advanceTimersByTimeAsync(1);
  expect([await read, vi.getTimerCount()]).toEqual([[500, 99, 98], 0]);
});

test.each([
  [
    { within: 200 },
    [
      [1, 90, 91],
      [92, 93],
    ],
  ],
  [{ size: 2 }, [[1, 90], [91, 92], [93]]],
])('with "quiet", %j still releases a batch', async (limit, expected) => {
  const { flow, pushAfter, close } = quietBatches({ quiet: 100, ...limit });
  const all = flow.toArray();
  await pushAfter(1, 90, 91, 92, 93);
  close();
  expect([await all, vi.getTimerCount()]).toEqual([expected, 0]);
});

test('what comes while the reader is busy makes one batch', async () => {
  const { flow, pushAfter } = quietBatches({ quiet: 10 });
  const first = flow.read();
  await pushAfter(1, 50, 51, 52);
  expect([await first, await flow.read()]).toEqual([[1], [50, 51, 52]]);
});

test('"size" may be left out only with "within" or "quiet"', async () => {
  expect(await from(range(3)).batch({ within: 5 }).toArray()).toEqual([range(3)]);
  expect(() => from([]).batch({} as never)).toThrow('"size" must be');
  expect(() => from([]).batch({ quiet: -1 })).toThrow('"quiet" must be');
});
