import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import {
  flatMapConcurrent,
  mapConcurrent,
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
