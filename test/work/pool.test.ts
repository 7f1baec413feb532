import { expect, test, vi } from 'vitest';
import { ClosedError, iterate, Pool, TimeoutError } from '../../src/index.js';
import { boom, explode, range } from '../support/loops.js';
import { isPending, never, sleep } from '../support/time.js';
import { manualWork } from '../support/work.js';

test('a background flush holds the producer back, and gives the failures at the end', async () => {
  const written: number[] = [];
  const pool = new Pool(
    async (n: number) => (await sleep(1), n % 10 ? written.push(n) : Promise.reject(n)),
    { concurrency: 2 },
  );
  let most = 0;
  for (const n of range(30)) {
    await pool.add(n);
    most = Math.max(most, n + 1 - pool.progress.succeeded - pool.progress.failed);
  }
  expect([most, pool.isIdle]).toEqual([6, false]);
  await pool.onIdle();
  expect([written.length, pool.isIdle]).toEqual([27, true]);
  expect(pool.progress).toEqual({ started: 30, succeeded: 27, failed: 3, total: undefined });
  await expect(pool.close()).rejects.toMatchObject({ name: 'AggregateError', errors: [0, 10, 20] });
});

test('with maxQueued 0, add waits for a slot', async () => {
  const work = manualWork<undefined>();
  const pool = new Pool(work.callback, { concurrency: 1, maxQueued: 0 });
  await pool.add(undefined);
  const second = pool.add(undefined);
  expect(await isPending(second)).toBe(true);
  await work.finish(0);
  expect([await isPending(second), work.calls.length]).toEqual([false, 2]);
});

test('is an emitter that iterate can read, and a failure that was heard is not kept', async () => {
  const pool = new Pool((n: number) => (n ? explode() : 'fine'), { concurrency: 1 });
  const events = iterate(pool, ['start', 'success', 'failure', 'idle'], { doneOn: 'idle' });
  await Promise.all([pool.add(0), pool.add(1)]);
  expect(await events.toArray()).toEqual([
    { event: 'start', args: [0, 0] },
    { event: 'success', args: ['fine', 0, 0] },
    { event: 'start', args: [1, 1] },
    { event: 'failure', args: [boom, 1, 1] },
    { event: 'idle', args: [] },
  ]);
  await pool.close();
});

test('concurrency can be changed while it runs', async () => {
  const work = manualWork();
  const pool = new Pool(work.callback, { concurrency: 1, maxQueued: 9 });
  for (const n of range(6)) await pool.add(n);
  pool.concurrency = 3;
  expect(work.started()).toEqual([0, 1, 2]);
  pool.concurrency = 1;
  await work.finish(0, 1);
  expect([work.calls.length, work.aborted()]).toEqual([3, []]);
  await work.finish(2);
  expect(work.calls).toHaveLength(4);
  expect(() => (pool.concurrency = 0)).toThrow(RangeError);
  expect(pool.concurrency).toBe(1);
});

test('close finishes what was accepted, and refuses the rest', async () => {
  const work = manualWork();
  const pool = new Pool(work.callback, { concurrency: 1, maxQueued: 1 });
  const adds = Promise.allSettled(range(3).map((n) => pool.add(n)));
  const closed = pool.close();
  await expect(pool.add(3)).rejects.toBeInstanceOf(ClosedError);
  expect((await adds).map(({ status }) => status)).toEqual(['fulfilled', 'fulfilled', 'rejected']);
  await work.finish(0);
  expect(await isPending(closed)).toBe(true);
  await work.finish(1);
  await closed;
});

test('stop aborts what runs, drops what is queued, and keeps earlier failures', async () => {
  const work = manualWork();
  const pool = new Pool(work.callback, { concurrency: 1 });
  for (const n of range(3)) await pool.add(n);
  await work.fail(0, boom);
  const idle = pool.onIdle();
  pool.stop('enough');
  await idle;
  expect(work.calls[1].context.signal.reason).toBe('enough');
  await work.fail(1, 'aborted');
  expect([work.started(), pool.isIdle]).toEqual([[0, 1], true]);
  await expect(pool.close()).rejects.toMatchObject({ errors: [boom] });
});

test('a start listener may stop the pool', async () => {
  const worker = vi.fn();
  const pool = new Pool(worker, { concurrency: 1 });
  await pool.on('start', () => pool.stop()).add(1);
  await pool.close();
  expect(worker).not.toHaveBeenCalled();
});

test('times out and retries as mapConcurrent does', async () => {
  const worker = vi.fn(never);
  const pool = new Pool(worker, { concurrency: 1, timeout: 1, retries: 2, retryDelay: 1 });
  await pool.add(1);
  await expect(pool.close()).rejects.toMatchObject({ errors: [expect.any(TimeoutError)] });
  expect(worker).toHaveBeenCalledTimes(3);
});

test('an add can be aborted while it waits', async () => {
  const pool = new Pool(never, { concurrency: 1, maxQueued: 0 });
  const aborter = new AbortController();
  await pool.add(1);
  const add = pool.add(2, { signal: aborter.signal });
  aborter.abort(boom);
  await expect(add).rejects.toBe(boom);
});

test('a failing listener stops no work, and is not lost', async () => {
  const pool = new Pool((n: number) => n, { concurrency: 1 }).on('success', explode);
  await Promise.all([pool.add(1), pool.add(2)]);
  await expect(pool.close()).rejects.toMatchObject({ errors: [boom, boom] });
});

test('listeners are called in order, as often as they were added, and as they were when the event came', async () => {
  const heard = [];
  const [twice, late] = [() => heard.push('twice'), () => heard.push('late')];
  const change = () => pool.off('start', change).off('start', twice).on('start', late);
  const pool = new Pool(String, { concurrency: 1 });
  pool.on('start', twice).on('start', change).on('start', twice);
  pool.on('start', () => heard.push('last')).off('start', undefined as never);
  await Promise.all([pool.add(1), pool.add(2), pool.close()]);
  expect(heard).toEqual(['twice', 'twice', 'last', 'last', 'late']);
});

test('a worker may add to its own pool, which is idle only after that', async () => {
  const onIdle = vi.fn();
  const pool: Pool<number> = new Pool((depth) => depth < 3 && pool.add(depth + 1), {
    concurrency: 1,
  });
  await pool.on('idle', onIdle).onIdle();
  await pool.add(0);
  await pool.onIdle();
  expect([pool.progress.succeeded, onIdle.mock.calls.length]).toEqual([4, 1]);
});

test('refuses bad arguments at the call', () => {
  expect(() => new Pool(5 as never, { concurrency: 1 })).toThrow('"worker" must be a function');
  expect(() => new Pool(never, { concurrency: 0.5 })).toThrow(RangeError);
  expect(() => new Pool(never, { concurrency: 1, maxQueued: -1 })).toThrow('"maxQueued"');
  const pool = new Pool(never, { concurrency: 1 });
  expect(() => pool.on('sucess' as never, never as never)).toThrow('"start" or "success"');
});
