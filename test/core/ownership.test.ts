import { EventEmitter } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  flatMapConcurrent,
  from,
  iterate,
  mapConcurrent,
  merge,
  Pool,
  subscribe,
  TimeoutError,
} from '../../src/index.js';
import { boom, drain, explode, range } from '../support/loops.js';
import { runModule } from '../support/process.js';
import { deferred, isPending, never, sleep, turn } from '../support/time.js';

test('a setup that never finishes holds up neither a timeout, an abort nor a close', async () => {
  await expect(subscribe(never, { firstEventTimeout: 5 }).next()).rejects.toBeInstanceOf(
    TimeoutError,
  );
  const aborter = new AbortController();
  const aborted = subscribe(never, { signal: aborter.signal }).next();
  aborter.abort(boom);
  await expect(aborted).rejects.toBe(boom);
  const closed = subscribe(never);
  closed.close();
  expect(await closed.toArray()).toEqual([]);
});

test('leaving waits a moment for a setup, and no longer', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const [setup, cleanup] = [deferred(), vi.fn()];
  const left = subscribe(() => setup.promise).return();
  vi.advanceTimersByTime(249);
  expect(await isPending(left)).toBe(true);
  vi.advanceTimersByTime(1);
  await left;
  await turn(setup.resolve(cleanup));
  expect(cleanup).toHaveBeenCalledOnce();
});

test('a setup that finishes after an abort is still cleaned up', async () => {
  const setup = deferred();
  const cleanup = vi.fn();
  const aborter = new AbortController();
  subscribe(() => setup.promise, { signal: aborter.signal });
  aborter.abort();
  setup.resolve(cleanup);
  await turn();
  expect(cleanup).toHaveBeenCalledOnce();
});

test.each([
  ['mapConcurrent', mapConcurrent],
  ['flatMapConcurrent', flatMapConcurrent],
])('%s aborts the signal of a result that nobody will read', async (_, operator) => {
  const signals = [];
  const flow = operator([1, 2, 3], (_, { signal }) => [signals.push(signal)], { concurrency: 3 });
  await turn();
  await flow.next();
  await flow.return();
  expect(signals.map(({ aborted }) => aborted)).toEqual([false, true, true]);
});

test('a spread context keeps its signal', async () => {
  const [copy] = await mapConcurrent([1], (_, context) => ({ ...context }), {
    concurrency: 1,
  }).toArray();
  expect(copy).toEqual({ index: 0, signal: expect.any(AbortSignal) });
});

test("a pool's async listener that rejects is a failure", async () => {
  const pool = new Pool((item) => item, { concurrency: 1 });
  pool.on('success', () => sleep(2).then(explode));
  await pool.add(1);
  await expect(pool.close()).rejects.toMatchObject({ errors: [boom] });
});

test.each([
  ['at once', (pool) => pool.close()],
  ['after an await', async (pool) => void (await sleep(1), await pool.close())],
])('a listener may close its own pool %s', async (_, close) => {
  const pool = new Pool((item) => item, { concurrency: 1 });
  pool.on('success', () => close(pool));
  await pool.add(1);
  await turn();
  await expect(pool.close()).resolves.toBeUndefined();
});

test('merged sources that fail together throw once, and are all released', async () => {
  const doors = range(1500).map(() => new EventEmitter());
  const outcome = drain(merge(...doors.map((door) => iterate(door, 'x'))));
  for (const door of doors) door.emit('error', boom);
  expect(await outcome).toEqual({ items: [], error: boom });
  expect(doors.flatMap((door) => door.eventNames())).toEqual([]);
});

test('merged sources that fail together cost work in proportion to their number', async () => {
  // The engine counts the calls of the library's functions, which needs no clock and no private name.
  const printed = await runModule(`
    import { EventEmitter } from 'node:events';
    import { Session } from 'node:inspector/promises';

    const session = new Session();
    session.connect();
    await session.post('Profiler.enable');
    await session.post('Profiler.startPreciseCoverage', { callCount: true });
    const { iterate, merge } = await import('emitloop');
    const library = new URL('.', import.meta.resolve('emitloop')).href;

    for (const length of [300, 1200]) {
      const doors = Array.from({ length }, () => new EventEmitter());
      const read = merge(...doors.map((door) => iterate(door, 'x'))).next();
      for (const door of doors) door.emit('error', new Error('boom'));
      await read.catch(() => {});
      const { result } = await session.post('Profiler.takePreciseCoverage');
      const functions = result.filter(({ url }) => url.startsWith(library)).flatMap((script) => script.functions);
      console.log(functions.reduce((calls, { ranges }) => calls + ranges[0].count, 0));
    }`);
  const [few, fourTimesAsMany] = printed.split('\n').map(Number);
  expect(fourTimesAsMany / few).toBeCloseTo(4, 0);
});

test('a failure of an inner cleanup reaches the reader who leaves', async () => {
  const flow = from([1]).flatMap(() => subscribe(({ push }) => (push(1), async () => explode())));
  await flow.next();
  await expect(flow.return()).rejects.toBe(boom);
});
