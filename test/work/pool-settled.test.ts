import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Pool } from '../../src/index.js';
import { boom, explode, range } from '../support/loops.js';
import { isPending, turn } from '../support/time.js';
import { manualWork } from '../support/work.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

test('a pool with no work is settled, and emits nothing for being asked', async () => {
  const onIdle = vi.fn();
  await new Pool(String, { concurrency: 1 }).on('idle', onIdle).onSettled();
  expect(onIdle).not.toHaveBeenCalled();
});

test.each([
  ['were aborted', (pool) => pool.stop()],
  ['timed out', () => vi.advanceTimersByTime(10)],
])('it waits for workers that %s, however they end', async (_, giveUp) => {
  const work = manualWork();
  const pool = new Pool(work.callback, { concurrency: 2, timeout: 10 }).on('failure', () => {});
  for (const n of range(2)) await pool.add(n);
  const early = pool.onSettled();
  giveUp(pool);
  await pool.close();
  const late = pool.onSettled();
  await work.finish(0);
  expect([await isPending(early), await isPending(late)]).toEqual([true, true]);
  await work.fail(1, boom);
  await Promise.all([early, late]);
});

test('in a pause it waits for the running workers, and not for the queue', async () => {
  const work = manualWork();
  const pool = new Pool(work.callback, { concurrency: 1 });
  for (const n of range(3)) await pool.add(n);
  const settled = pool.onSettled();
  await work.finish(0);
  pool.pause();
  expect(await isPending(settled)).toBe(true);
  await work.finish(1);
  expect([await isPending(settled), pool.isIdle]).toEqual([false, false]);
});

test.each(['pause', 'stop'])('it waits for a retry that is to come, until %s', async (method) => {
  const pool = new Pool(explode, { concurrency: 1, retries: 1, retryDelay: 100 });
  await pool.add(1);
  const settled = pool.onSettled();
  expect(await isPending(settled)).toBe(true);
  pool[method]();
  expect(await isPending(settled)).toBe(false);
});

test.each(['abort', 'close'])('it waits for an add that the rate holds, until %s', async (way) => {
  const rate = { limit: 1, interval: 100 };
  const pool = new Pool(String, { concurrency: 1, maxQueued: 0, rate });
  const aborter = new AbortController();
  await pool.add(1);
  pool.add(2, { signal: aborter.signal }).catch(() => {});
  const settled = pool.onSettled();
  expect(await isPending(settled)).toBe(true);
  void (way === 'abort' ? aborter.abort() : pool.close());
  expect(await isPending(settled)).toBe(false);
});

test('asked by a start listener that pauses, it waits for the worker that is about to run', async () => {
  const work = manualWork();
  const onSettled = vi.fn();
  const pool = new Pool(work.callback, { concurrency: 1 });
  await pool.on('start', () => (pool.pause(), void pool.onSettled().then(onSettled))).add(1);
  await turn();
  expect(onSettled).not.toHaveBeenCalled();
  await work.finish(0);
  expect(onSettled).toHaveBeenCalledOnce();
});
