import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import {
  flatMapConcurrent,
  mapConcurrent,
  Pool,
  type Settled,
  type WorkContext,
} from '../../src/index.js';
import { range } from '../support/loops.js';

afterEach(() => void vi.useRealTimers());

const wait = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

const plan = fc.record({
  items: fc.array(fc.record({ ms: fc.nat(9), failures: fc.constantFrom(0, 0, 0, 0, 1, 9) }), {
    maxLength: 15,
    size: 'max',
  }),
  concurrency: fc.integer({ min: 1, max: 4 }),
  spare: fc.nat(3),
  retries: fc.nat(1),
  ordered: fc.boolean(),
  errors: fc.constantFrom('throw', 'aggregate', 'yield'),
  isFlat: fc.boolean(),
  sourceMs: fc.nat(2),
  readerMs: fc.nat(4),
  exit: fc.constantFrom('none', 'none', 'return', 'abort', 'close'),
  exitAt: fc.nat(40),
});

// Vitest fails the run on any unhandled rejection.
test('under random delays, failures, limits and exits, each item is accounted for once', async () => {
  vi.useFakeTimers();
  const property = fc.asyncProperty(plan, async (given) => {
    const { items, concurrency, retries, ordered, errors, exit } = given;
    const maxUnread = concurrency + given.spare;
    const aborter = new AbortController();
    const attempts: AbortSignal[][] = [];
    const [finished, delivered, reported]: number[][] = [[], [], []];
    const faults: string[] = [];
    let [running, mayStart, hasLeft] = [0, true, false];

    async function* source() {
      for (const n of range(items.length))
        yield given.sourceMs ? wait(given.sourceMs).then(() => n) : n;
    }
    async function work(n: number, { index, signal }: WorkContext) {
      const attempt = (attempts[n] ??= []).push(signal);
      if (index !== n) faults.push('wrong index');
      if (++running > concurrency) faults.push('too many running');
      if (hasLeft || (attempt === 1 && !mayStart)) faults.push('started after the end');
      // One more may be on its way to the reader.
      const unread = n + 1 - delivered.length - reported.length;
      if (errors !== 'aggregate' && unread > maxUnread + 1) faults.push('too far ahead');
      await wait(items[n].ms);
      running--;
      if (!signal.aborted && (attempt > items[n].failures || attempt > retries)) finished.push(n);
      if (attempt > items[n].failures) return n;
      if (attempt > retries && errors === 'throw') mayStart = false;
      throw n;
    }
    const options = { concurrency, maxUnread, retries, ordered, errors, signal: aborter.signal };
    const flow = given.isFlat
      ? flatMapConcurrent(source(), async (n, context) => [await work(n, context)], options)
      : mapConcurrent(source(), work, options);

    const loop = (async () => {
      for await (const item of flow) {
        const outcome = (errors === 'yield' ? item : { item }) as Settled<number, number>;
        (outcome.status === 'rejected' ? reported : delivered).push(outcome.item);
        await wait(given.readerMs);
      }
    })().catch((error) => error !== 'aborted' && reported.push(...(error.errors ?? [error])));
    setTimeout(() => {
      if (exit === 'abort') aborter.abort('aborted');
      else if (exit !== 'none') void flow[exit]();
      hasLeft = exit === 'abort' || exit === 'return';
    }, given.exitAt);
    await vi.runAllTimersAsync();
    await loop;

    const fails = (n: number) => items[n].failures > retries;
    const told = [...delivered, ...reported].sort((a, b) => a - b);
    expect(faults).toEqual([]);
    expect(new Set(told).size).toBe(told.length);
    expect([delivered.filter(fails), reported.filter(fails)]).toEqual([[], reported]);
    if (ordered) expect(delivered).toEqual([...delivered].sort((a, b) => a - b));
    // An item that nobody was told of had finished unread, was aborted, or was between attempts.
    attempts.forEach((signals, n) => {
      const isOwedRetry = signals.length <= Math.min(retries, items[n].failures);
      expect(finished.includes(n) || signals.at(-1)!.aborted || isOwedRetry).toBe(true);
    });
    if (hasLeft) return;
    if (errors === 'throw' && reported.length) {
      if (ordered) expect(told).toEqual(range(items.findIndex((_, n) => fails(n)) + 1));
    } else {
      expect(told).toEqual(range(exit === 'close' ? attempts.length : items.length));
    }
  });
  await fc.assert(property, { seed: 4, numRuns: 1000 });
});

const poolPlan = fc.record({
  steps: fc.array(
    fc.record({
      action: fc.oneof(
        { weight: 30, arbitrary: fc.constantFrom('add', 'add', 'pause', 'resume', 'onSettled') },
        fc.constantFrom('close', 'stop'),
      ),
      after: fc.nat(3),
      ms: fc.nat(9),
      failures: fc.nat(2),
      key: fc.nat(2),
    }),
    { maxLength: 25, size: 'max' },
  ),
  options: fc.record({
    concurrency: fc.integer({ min: 1, max: 3 }),
    maxQueued: fc.nat(2),
    retries: fc.nat(2),
    retryDelay: fc.nat(4),
    timeout: fc.constantFrom(undefined, 5),
    rate: fc.constantFrom(undefined, { limit: 2, interval: 7 }),
    key: fc.constantFrom(undefined, ({ key }) => key),
  }),
});

test('a pool starts nothing in a pause, loses no item to one, and is settled only with no worker running', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const property = fc.asyncProperty(poolPlan, async ({ steps, options }) => {
    const [accepted, told, tried]: number[][] = [[], [], []];
    const faults: string[] = [];
    let [running, waits, isPaused, isStopped] = [0, 0, false, false];

    const pool = new Pool(async ({ n, ms, failures }) => {
      if (isPaused || isStopped) faults.push('started in a pause, or after the end');
      const attempt = (tried[n] = (tried[n] ?? 0) + 1);
      running++;
      await wait(ms);
      running--;
      if (attempt <= failures) throw n;
    }, options);
    pool.on('success', (_, { n }) => told.push(n)).on('failure', (_, { n }) => told.push(n));
    const track = (promise) => (waits++, promise.catch(() => {}).then(() => waits--));
    const checkSettled = () => {
      if (running > 0 || !(isPaused || pool.isIdle)) faults.push('settled too soon');
    };

    let settling = 0;
    for (const [n, step] of steps.entries()) {
      const { action } = step;
      if (action === 'add') track(pool.add({ ...step, n }).then(() => accepted.push(n)));
      if (action === 'pause' || action === 'resume') isPaused = action === 'pause';
      if (action === 'stop') isStopped = true;
      if (action === 'pause' || action === 'resume' || action === 'stop') pool[action]();
      if (action === 'close') track(pool.close());
      if (action === 'onSettled') {
        settling++;
        void pool.onSettled().then(() => (settling--, checkSettled()));
      }
      await vi.advanceTimersByTimeAsync(step.after);
    }
    await vi.runAllTimersAsync();
    expect(settling).toBe(0);
    isPaused = false;
    pool.resume();
    await vi.runAllTimersAsync();

    expect([faults, waits, pool.isIdle]).toEqual([[], 0, true]);
    expect(new Set(told).size).toBe(told.length);
    if (!isStopped) expect(told.sort((a, b) => a - b)).toEqual(accepted);
  });
  await fc.assert(property, { seed: 5, numRuns: 500 });
});
