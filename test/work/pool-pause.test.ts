import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ClosedError, iterate, Pool, TimeoutError } from '../../src/index.js';
import { boom, explode, range } from '../support/loops.js';
import { isPending, never, turn } from '../support/time.js';
import { manualWork } from '../support/work.js';

beforeEach(() => void vi.useFakeTimers({ now: 0, toFake: ['setTimeout', 'clearTimeout', 'Date'] }));
afterEach(() => void vi.useRealTimers());

test('running workers finish, add queues up to its bound, and nothing starts until resume', async () => {
  const work = manualWork();
  const pool = new Pool(work.callback, { concurrency: 2, maxQueued: 2 });
  await pool.add(0);
  pool.pause();
  pool.pause();
  await Promise.all([pool.add(1), pool.add(2)]);
  const waiting = pool.add(3);
  pool.concurrency = 3;
  await work.finish(0);
  expect([work.started(), pool.progress.succeeded]).toEqual([[0], 1]);
  expect([await isPending(waiting), await isPending(pool.onIdle())]).toEqual([true, true]);
  pool.resume();
  expect(work.started()).toEqual([0, 1, 2, 3]);
  await waiting;
});

test('with no queue, add waits for resume', async () => {
  const worker = vi.fn();
  const pool = new Pool(worker, { concurrency: 1, maxQueued: 0 });
  pool.pause();
  const waiting = pool.add(1);
  expect(await isPending(waiting)).toBe(true);
  pool.resume();
  await waiting;
  expect(worker).toHaveBeenCalledOnce();
});

test('a paused pool with nothing left is idle, and closes', async () => {
  const onIdle = vi.fn();
  const pool = new Pool(String, { concurrency: 1 }).on('idle', onIdle);
  void pool.add(1);
  pool.pause();
  await pool.close();
  expect(onIdle).toHaveBeenCalledOnce();
});

test.each([
  [0, 'a@0 a@100 b@100'],
  [60, 'a@0 a@100 b@100'],
  [150, 'a@0 b@100 a@150'],
])(
  'a retry with a delay of %i waits for the pause too, which close does not end',
  async (retryDelay, expected) => {
    const starts = [];
    const worker = (item) => {
      if (starts.push(`${item}@${Date.now()}`) > 1) return;
      pool.pause();
      setTimeout(() => pool.resume(), 100);
      explode();
    };
    const pool = new Pool(worker, { concurrency: 2, retries: 1, retryDelay });
    await Promise.all([pool.add('a'), pool.add('b'), pool.close(), vi.runAllTimersAsync()]);
    expect(starts.join(' ')).toBe(expected);
  },
);

test('stop ends a paused pool, and a later resume starts nothing', async () => {
  const worker = vi.fn(explode);
  const pool = new Pool(worker, { concurrency: 1, maxQueued: 1, retries: 1 });
  const adds = Promise.allSettled(range(3).map((n) => pool.add(n)));
  pool.pause();
  await turn();
  pool.stop();
  await pool.close();
  pool.resume();
  expect((await adds)[2]).toMatchObject({ reason: expect.any(ClosedError) });
  expect([worker.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
});

test('the rate has no timer in a pause, and holds after it', async () => {
  const starts = [];
  const rate = { limit: 1, interval: 100 };
  const pool = new Pool(() => starts.push(Date.now()), { concurrency: 9, rate });
  for (const n of range(4)) await pool.add(n);
  for (const ms of [50, 500]) {
    pool.pause();
    expect(vi.getTimerCount()).toBe(0);
    await vi.advanceTimersByTimeAsync(ms);
    pool.resume();
    await vi.advanceTimersByTimeAsync(50);
  }
  await Promise.all([pool.close(), vi.runAllTimersAsync()]);
  expect(starts).toEqual([0, 100, 600, 700]);
});

test('a timeout runs on in a pause, and that of a queued item has not begun', async () => {
  const onFailure = vi.fn();
  const pool = new Pool(never, { concurrency: 1, timeout: 10 }).on('failure', onFailure);
  await Promise.all([pool.add('a'), pool.add('b')]);
  pool.pause();
  await vi.advanceTimersByTimeAsync(100);
  expect(onFailure.mock.calls).toEqual([[expect.any(TimeoutError), 'a', 0]]);
});

test('a listener may pause, and items keep the order of their key', async () => {
  const work = manualWork<string>();
  const pool = new Pool(work.callback, { concurrency: 2, key: (item: string) => item[0] });
  pool.on('failure', () => pool.pause());
  for (const item of ['a1', 'a2', 'a3']) await pool.add(item);
  await work.fail(0, boom);
  await pool.add('b1');
  expect(work.started()).toEqual(['a1']);
  pool.resume();
  await work.finish(1);
  expect(work.started()).toEqual(['a1', 'a2', 'b1', 'a3']);
});

test('a loop over its events neither pauses nor resumes it', async () => {
  const pool = new Pool(String, { concurrency: 1 });
  const successes = iterate(pool, 'success');
  for (const n of range(3000)) await pool.add(n);
  await pool.onIdle();
  pool.pause();
  await pool.add(0);
  await successes.take(3000).toArray();
  expect(pool.progress.started).toBe(3000);
});
