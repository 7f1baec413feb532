import { afterEach, describe, expect, test, vi } from 'vitest';
import { Channel, from, mapConcurrent, TimeoutError, type Flow } from '../../src/index.js';
import { boom, DONE, drain, explode, range } from '../support/loops.js';
import { liveBytes } from '../support/memory.js';
import { isPending, never, sleep, turn } from '../support/time.js';
import { manualWork } from '../support/work.js';

afterEach(() => void vi.useRealTimers().unstubAllGlobals());

const failOdd = async (n: number) => (await sleep(4 - n), n % 2 ? Promise.reject(`odd ${n}`) : n);

describe('limits', () => {
  test('the number running reaches concurrency, and never passes it', async () => {
    let [running, most] = [0, 0];
    const work = async (n: number, { index }: { index: number }) => {
      most = Math.max(most, ++running);
      await sleep(n % 3);
      running--;
      return n + index;
    };
    const results = await mapConcurrent(range(40), work, { concurrency: 5 }).toArray();
    expect([results, most]).toEqual([range(40).map((n) => n * 2), 5]);
  });

  test.each([
    [true, undefined, 4],
    [true, 7, 7],
    [false, 7, 7],
  ])(
    'ordered %s, maxUnread %s: reads ahead %i from the call on',
    async (ordered, maxUnread, ahead) => {
      const work = vi.fn(() => turn());
      const flow = mapConcurrent(range(99), work, { concurrency: 2, maxUnread, ordered });
      for (const read of range(3)) {
        await vi.waitFor(() => expect(work).toHaveBeenCalledTimes(ahead + read));
        await sleep(5);
        expect(work).toHaveBeenCalledTimes(ahead + read);
        await flow.next();
      }
    },
  );

  test.each([
    [true, [0, 1, 2]],
    [false, [2, 0, 1]],
  ])('ordered %s gives %j', async (ordered, items) => {
    const work = manualWork();
    const outcome = drain(mapConcurrent(range(3), work.callback, { concurrency: 3, ordered }));
    await work.finish(2, 0, 1);
    expect(await outcome).toEqual({ items });
  });

  test('a finished result is delivered at once, though the source is silent', async () => {
    async function* source() {
      yield 1;
      await never();
    }
    const flow = mapConcurrent(source(), (n) => sleep(1, n), { concurrency: 4 });
    expect((await flow.next()).value).toBe(1);
    expect(await flow.return()).toEqual(DONE);
  });

  test.each([0, 2])('%i items in more slots end cleanly', async (count) => {
    const flow = mapConcurrent(range(count), async (n) => n, { concurrency: Infinity });
    expect(await flow.toArray()).toEqual(range(count));
  });
});

describe('errors', () => {
  test('"throw" starts nothing new, and throws in the place of the failure', async () => {
    const work = manualWork();
    const outcome = drain(mapConcurrent(range(9), work.callback, { concurrency: 3 }));
    await work.fail(1, boom);
    expect(work.aborted()).toEqual([2]);
    await work.finish(0, 2);
    expect([await outcome, work.started()]).toEqual([{ items: [0], error: boom }, [0, 1, 2]]);
  });

  test('unordered, it is thrown after what had finished', async () => {
    const work = manualWork();
    const flow = mapConcurrent(range(3), work.callback, { concurrency: 3, ordered: false });
    await work.finish(2);
    await work.fail(1, boom);
    expect([await drain(flow), work.aborted()]).toEqual([{ items: [2], error: boom }, [0]]);
  });

  test('"aggregate" goes on, and throws them all at the end', async () => {
    const flow = mapConcurrent(range(5), failOdd, { concurrency: 5, errors: 'aggregate' });
    const { items, error } = await drain(flow);
    expect(error).toBeInstanceOf(AggregateError);
    expect([items, (error as AggregateError).errors]).toEqual([
      [0, 2, 4],
      ['odd 1', 'odd 3'],
    ]);
  });

  test('"yield" settles everything, in input order', async () => {
    const flow = mapConcurrent([1, 2], failOdd, { concurrency: 2, errors: 'yield' });
    expect(await flow.toArray()).toStrictEqual([
      { status: 'rejected', reason: 'odd 1', item: 1, index: 0 },
      { status: 'fulfilled', value: 2, item: 2, index: 1 },
    ]);
  });

  test.each(['throw', 'aggregate', 'yield'] as const)(
    'under "%s" a callback that throws is like one that rejects',
    async (errors) => {
      const run = (callback: () => unknown) =>
        drain(mapConcurrent(range(9), callback, { concurrency: 2, errors, retries: 1 }));
      expect(await run(explode)).toEqual(await run(async () => explode()));
    },
  );

  test('a failure of the source comes after the results of what had started', async () => {
    function* source() {
      yield* [1, 2];
      throw boom;
    }
    const run = (errors: 'yield' | 'aggregate') =>
      drain(mapConcurrent(source(), failOdd, { concurrency: 3, errors }));
    expect(await run('yield')).toMatchObject({ items: [{ item: 1 }, { item: 2 }], error: boom });
    expect(await run('aggregate')).toMatchObject({ error: { errors: ['odd 1', boom] } });
  });
});

describe('attempts', () => {
  test('a timeout aborts the signal of that attempt alone, and frees its slot', async () => {
    vi.useFakeTimers();
    const work = manualWork();
    const options = { concurrency: 1, timeout: 100, retries: 1, errors: 'yield' } as const;
    const outcome = mapConcurrent([0, 1], work.callback, options).toArray();
    await vi.advanceTimersByTimeAsync(150);
    const [first, second] = work.calls.map(({ context }) => context.signal);
    expect([first.reason, second.aborted]).toEqual([expect.any(TimeoutError), false]);
    work.calls[0].resolve('too late');
    await vi.advanceTimersByTimeAsync(100);
    work.calls[2].resolve('in time');
    expect(await outcome).toMatchObject([{ reason: second.reason }, { value: 'in time' }]);
    expect(vi.getTimerCount()).toBe(0);
  });

  test.each([
    [30, [0, 30, 60]],
    [(attempt: number) => attempt * 10, [0, 10, 30]],
  ])('retries wait for their delay, and the last error counts', async (retryDelay, times) => {
    vi.useFakeTimers({ now: 0 });
    const tried: number[] = [];
    const work = () => Promise.reject(tried.push(Date.now()));
    const outcome = drain(mapConcurrent([0], work, { concurrency: 1, retries: 2, retryDelay }));
    await vi.runAllTimersAsync();
    expect([tried, await outcome]).toEqual([times, { items: [], error: 3 }]);
  });

  test('leaving cancels a retry that waits', async () => {
    vi.useFakeTimers();
    const flow = mapConcurrent([0], explode, { concurrency: 1, retries: 1, retryDelay: 100 });
    expect(vi.getTimerCount()).toBe(1);
    await flow.return();
    expect(vi.getTimerCount()).toBe(0);
  });

  test('a retryDelay function that gives no delay fails the item', async () => {
    const flow = mapConcurrent([0], explode, { concurrency: 1, retries: 1, retryDelay: () => NaN });
    await expect(flow.next()).rejects.toThrow('"retryDelay()" must be 0 to');
  });
});

describe('progress', () => {
  test.each([
    [[1, 2], 2],
    [new Set([1, 2]), 2],
    [from([1, 2]), undefined],
  ])('counts items, and knows the total where it can', async (source, total) => {
    const onProgress = vi.fn();
    const options = { concurrency: 1, retries: 1, errors: 'yield', onProgress } as const;
    await mapConcurrent(source, failOdd, options).toArray();
    expect(onProgress.mock.calls.flat()).toEqual([
      { started: 1, succeeded: 0, failed: 1, total },
      { started: 2, succeeded: 1, failed: 1, total },
    ]);
  });

  test('a failure in it ends the flow', async () => {
    const flow = mapConcurrent(range(9), (n) => n, { concurrency: 1, onProgress: explode });
    expect(await drain(flow)).toEqual({ items: [0], error: boom });
  });
});

describe('leaving', () => {
  test.each(['return', 'abort'])('%s aborts the callbacks, and starts nothing', async (way) => {
    const work = manualWork();
    const aborter = new AbortController();
    const flow = mapConcurrent(range(9), work.callback, { concurrency: 2, signal: aborter.signal });
    if (way === 'abort') aborter.abort(boom);
    else await flow.return();
    expect(work.aborted()).toEqual([0, 1]);
    expect(work.calls[0].context.signal.reason).toMatchObject(
      way === 'abort' ? boom : { name: 'AbortError' },
    );
    await work.finish(0, 1);
    expect(work.started()).toEqual([0, 1]);
  });

  test('a signal that is already aborted starts nothing', async () => {
    const work = vi.fn();
    const flow = mapConcurrent([1], work, { concurrency: 1, signal: AbortSignal.abort(boom) });
    await expect(flow.next()).rejects.toBe(boom);
    expect(work).not.toHaveBeenCalled();
  });

  test('an abort is prompt when the source never settles', async () => {
    const aborter = new AbortController();
    const read = mapConcurrent([never()], explode, {
      concurrency: 1,
      signal: aborter.signal,
    }).next();
    expect(await isPending(read)).toBe(true);
    aborter.abort(boom);
    await expect(read).rejects.toBe(boom);
  });

  test('close finishes what has started, and takes no more from an array', async () => {
    const flow = mapConcurrent(range(9), (n) => sleep(1, n), { concurrency: 2 });
    flow.close();
    expect(await flow.toArray()).toEqual([0, 1]);
  });
});

test.each<[string, (results: Flow<number>) => Promise<unknown>, unknown, boolean]>([
  ['each', (results) => results.forEach(() => {}), undefined, false],
  ['filter', (results) => results.filter((n) => n > 47).toArray(), [48, 49], false],
  ['reduce', (results) => results.reduce((a, b) => a + b), 1225, false],
  ['some', (results) => results.some((n) => n === 3), true, true],
  ['every', (results) => results.every((n) => n < 3), false, true],
])('a concurrent %s is a composition', async (_, ask, answer, isEarly) => {
  const work = vi.fn((n: number) => sleep(1, n));
  expect(await ask(mapConcurrent(range(50), work, { concurrency: 4 }))).toEqual(answer);
  const calls = work.mock.calls.length;
  await sleep(10);
  expect([work.mock.calls.length, calls <= 12]).toEqual([calls, isEarly]);
});

test('a channel feeds it, and the consumer writes a failed item back', async () => {
  const jobs = new Channel<string>();
  const tried = new Set<string>();
  const work = async (job: string) => {
    await sleep(1);
    if (job === 'flaky' && !tried.has(job) && tried.add(job)) throw boom;
    return job;
  };
  for (const job of ['flaky', 'steady']) await jobs.write(job);
  const done: string[] = [];
  for await (const outcome of mapConcurrent(jobs, work, { concurrency: 2, errors: 'yield' })) {
    if (outcome.status === 'rejected') await jobs.write(outcome.item);
    else if (done.push(outcome.value) === 2) jobs.close();
  }
  expect(done).toEqual(['steady', 'flaky']);
});

test.each([true, false])('an endless source runs in flat memory, ordered %s', async (ordered) => {
  async function* endless() {
    for (let n = 0; ; n++) yield { n };
  }
  const flow = mapConcurrent(endless(), async (item) => item, { concurrency: 16, ordered });
  const after = async (count: number) => {
    while (count--) await flow.next();
    return liveBytes();
  };
  const before = await after(20_000);
  expect((await after(200_000)) - before).toBeLessThan(500_000);
  await flow.return();
});

test('an AbortController is made only for a callback that reads its signal', async () => {
  let made = 0;
  class Counted extends AbortController {
    number = ++made;
  }
  vi.stubGlobal('AbortController', Counted);
  const options = { concurrency: 4, timeout: 1000 };
  await mapConcurrent(range(99), (n, context) => n === 7 && context.signal, options).toArray();
  expect(made).toBe(1);
});

test.each<[unknown, ErrorConstructor, string]>([
  [undefined, TypeError, '"options" must be an object; received undefined'],
  [{}, TypeError, '"concurrency" must be an integer of at least 1; received undefined'],
  [{ concurrency: 0 }, RangeError, 'received 0'],
  [{ concurrency: NaN }, RangeError, 'received NaN'],
  [{ concurrency: 1.5 }, RangeError, 'received 1.5'],
  [{ concurrency: 4, maxUnread: 3 }, RangeError, '"maxUnread" must be at least "concurrency" (4)'],
  [{ concurrency: 1, errors: 'ignore' }, TypeError, '"errors"'],
  [{ concurrency: 1, retryDelay: '5' }, TypeError, '"retryDelay"'],
  [{ concurency: 1 }, TypeError, '"concurency" is not an option'],
])('%j fails at the call, and leaves the source usable', async (options, Kind, message) => {
  const flow = from([1]);
  const call = () => mapConcurrent(flow, explode, options as never);
  expect(call).toThrow(Kind);
  expect(call).toThrow(message);
  expect(await flow.toArray()).toEqual([1]);
});
