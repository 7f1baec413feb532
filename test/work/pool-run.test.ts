import { AsyncLocalStorage } from 'node:async_hooks';
import { getEventListeners } from 'node:events';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { ClosedError, Pool, TimeoutError } from '../../src/index.js';
import { boom, explode, range } from '../support/loops.js';
import { liveBytes } from '../support/memory.js';
import { isPending, never, turn } from '../support/time.js';
import { manualWork } from '../support/work.js';

afterEach(() => void vi.useRealTimers());

const outcomeOf = (promise: Promise<unknown>) => promise.catch((error) => error);

test('each caller gets the result of its own item, however long it waited', async () => {
  const pool = new Pool(async (n: number) => (await turn(), n * 2), { concurrency: 2 });
  const results = await Promise.all(range(20).map((n) => pool.run(n)));
  expect(results).toEqual(range(20).map((n) => n * 2));
});

test('rejects with the failure of the last attempt, which close does not report again', async () => {
  let attempts = 0;
  const pool = new Pool(() => Promise.reject(++attempts), { concurrency: 1, retries: 2 });
  await expect(pool.run('mine')).rejects.toBe(3);
  await pool.add('for close');
  await expect(pool.close()).rejects.toMatchObject({ errors: [6] });
});

test('rejects for a worker that throws, times out or has a retryIf that throws', async () => {
  await expect(new Pool(explode, { concurrency: 1 }).run(1)).rejects.toBe(boom);
  await expect(new Pool(never, { concurrency: 1, timeout: 1 }).run(1)).rejects.toThrow(
    TimeoutError,
  );
  const retryIf = () => {
    throw 'no retry';
  };
  const pool = new Pool(explode, { concurrency: 1, retries: 1, retryIf });
  await expect(pool.run(1)).rejects.toBe('no retry');
});

test("listeners see the item, and a listener's failure goes to close and not to the caller", async () => {
  const onFailure = vi.fn();
  const pool = new Pool((n: number) => (n ? Promise.reject('bad') : 'fine'), { concurrency: 1 });
  pool.on('success', explode).on('failure', onFailure);
  expect(await Promise.all([pool.run(0), outcomeOf(pool.run(1))])).toEqual(['fine', 'bad']);
  expect(onFailure.mock.calls).toEqual([['bad', 1, 1]]);
  await expect(pool.close()).rejects.toMatchObject({ errors: [boom] });
});

test('queued counts the accepted items that have not started', async () => {
  const work = manualWork();
  const pool = new Pool(work.callback, { concurrency: 2, maxQueued: 2, key: (n) => n });
  for (const n of [0, 0, 1, 2, 3]) void pool.add(n);
  expect([work.started(), pool.queued]).toEqual([[0, 1], 2]);
  await work.finish(0, 1);
  expect([work.started(), pool.queued]).toEqual([[0, 1, 0, 2], 1]);
  pool.stop();
  expect(pool.queued).toBe(0);
});

test('the worker runs in the async context of its run', async () => {
  const store = new AsyncLocalStorage<number>();
  const pool = new Pool(() => store.getStore(), { concurrency: 1, maxQueued: 1 });
  const runs = range(5).map((n) => store.run(n, () => pool.run(n, { priority: n })));
  expect(await Promise.all(runs)).toEqual(range(5));
  store.disable();
});

describe('an abort', () => {
  /** Item 0 is running, item 1 is queued, and item 2 waits for room. Only `target` has the signal. */
  function arrange(target: number) {
    const work = manualWork();
    const aborter = new AbortController();
    const onFailure = vi.fn();
    const pool = new Pool(work.callback, { concurrency: 1, maxQueued: 1, retries: 1 });
    pool.on('failure', onFailure);
    const runs = range(3).map((n) =>
      outcomeOf(pool.run(n, { signal: n === target ? aborter.signal : undefined })),
    );
    return { work, aborter, onFailure, pool, runs };
  }

  test('before the call rejects, and adds nothing', async () => {
    const pool = new Pool(explode, { concurrency: 1 });
    await expect(pool.run(1, { signal: AbortSignal.abort('late') })).rejects.toBe('late');
    expect(pool.progress.started).toBe(0);
  });

  test.each([
    ['waits for room', 2, [0, 1]],
    ['is queued', 1, [0, 2]],
  ])('while the item %s rejects at once, and the item never starts', async (_, target, started) => {
    const { work, aborter, pool, runs } = arrange(target);
    aborter.abort(boom);
    expect(await runs[target]).toBe(boom);
    await turn();
    expect(pool.queued).toBe(1);
    await work.finish(0);
    await work.finish(1);
    await pool.close();
    expect(work.started()).toEqual(started);
  });

  test('while the item runs aborts the worker and frees its slot, with no retry or failure', async () => {
    const { work, aborter, onFailure, pool, runs } = arrange(0);
    aborter.abort(boom);
    expect([await runs[0], work.calls[0].context.signal.reason]).toEqual([boom, boom]);
    await turn();
    await work.finish(1);
    await work.finish(2);
    await pool.close();
    const settled = pool.onSettled();
    expect(await isPending(settled)).toBe(true);
    await work.fail(0, 'too late');
    await settled;
    expect([work.started(), onFailure.mock.calls]).toEqual([[0, 1, 2], []]);
    expect(pool.progress).toMatchObject({ started: 3, succeeded: 2, failed: 0 });
  });

  test('of a shared signal starts none of its other items, and leaves no listener', async () => {
    const work = manualWork();
    const aborter = new AbortController();
    const { signal } = aborter;
    const pool = new Pool(work.callback, { concurrency: 1 });
    pool.pause();
    const runs = range(20).map((n) => outcomeOf(pool.run(n, { signal, priority: n })));
    pool.resume();
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    aborter.abort(boom);
    expect(await Promise.all(runs)).toEqual(range(20).map(() => boom));
    await pool.close();
    expect([work.started(), getEventListeners(signal, 'abort')]).toEqual([[19], []]);
  });

  test.each([
    ['a retry', { retries: 1, retryDelay: 1000 }],
    ['the rate', { rate: { limit: 1, interval: 1000 } }],
  ])('while the item waits for %s leaves no timer, and ends a close', async (_, options) => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const aborter = new AbortController();
    const pool = new Pool((n: number) => n && explode(), { concurrency: 1, ...options });
    await pool.run(0);
    const run = outcomeOf(pool.run(1, { signal: aborter.signal }));
    const closed = pool.close();
    expect(vi.getTimerCount()).toBe(1);
    aborter.abort('enough');
    await closed;
    expect([await run, vi.getTimerCount()]).toEqual(['enough', 0]);
  });

  test('from a start listener keeps the worker from being called', async () => {
    const aborter = new AbortController();
    const worker = vi.fn();
    const pool = new Pool(worker, { concurrency: 1 }).on('start', () => aborter.abort(boom));
    await expect(pool.run(1, { signal: aborter.signal })).rejects.toBe(boom);
    await pool.close();
    expect(worker).not.toHaveBeenCalled();
  });

  test.each([undefined, () => 'one key'])('leaves no item behind in the queue', async (key) => {
    const pool = new Pool(never, { concurrency: 1, maxQueued: 2, key });
    void pool.add('running');
    void pool.add('queued');
    const before = await liveBytes();
    for (let round = 0; round < 20; round++) {
      const aborter = new AbortController();
      const { signal } = aborter;
      const runs = range(3).map(() => outcomeOf(pool.run(range(50_000), { signal })));
      aborter.abort('enough');
      await Promise.all(runs);
    }
    expect((await liveBytes()) - before).toBeLessThan(2_000_000);
    expect(pool.queued).toBe(1);
  });

  test('does not reach an item that add has had accepted', async () => {
    const work = manualWork();
    const aborter = new AbortController();
    const pool = new Pool(work.callback, { concurrency: 1, maxQueued: 0 });
    const adds = range(2).map((n) => pool.add(n, { signal: aborter.signal }));
    await work.finish(0);
    aborter.abort();
    await Promise.all(adds);
    expect([work.started(), work.aborted()]).toEqual([[0, 1], []]);
  });
});

describe('the end of the pool', () => {
  test('close finishes the accepted items, and rejects the callers that wait for room', async () => {
    const pool = new Pool((n: number) => turn(n), { concurrency: 1, maxQueued: 1 });
    const runs = Promise.all(range(3).map((n) => outcomeOf(pool.run(n))));
    await pool.close();
    expect(await runs).toEqual([0, 1, expect.any(ClosedError)]);
    await expect(pool.run(3)).rejects.toThrow(ClosedError);
  });

  test('stop rejects every caller, with its reason as the cause', async () => {
    const worker = (key: string) => (key === 'retrying' ? explode() : never());
    const options = { concurrency: 2, maxQueued: 3, retries: 1, retryDelay: 1000, key: String };
    const pool = new Pool(worker, options);
    const runs = ['running', 'retrying', 'running', 'queued', 'queued', 'no room', 'no room'].map(
      (key, n) => outcomeOf(pool.run(key, { priority: n % 2 })),
    );
    pool.stop('enough');
    for (const error of await Promise.all(runs)) {
      expect([error instanceof ClosedError, error.cause]).toEqual([true, 'enough']);
    }
    await pool.close();
  });

  test('a listener that stops the pool at a failure does not hide that failure', async () => {
    const pool = new Pool((n: number) => (n ? never() : Promise.reject(boom)), { concurrency: 2 });
    pool.on('failure', (error) => pool.stop(error));
    const [failed, ...others] = await Promise.all(range(3).map((n) => outcomeOf(pool.run(n))));
    expect([failed, ...others.map(({ cause }) => cause)]).toEqual([boom, boom, boom]);
  });

  test('a worker that stops the pool at once still has its caller rejected', async () => {
    const pool = new Pool(() => pool.stop(), { concurrency: 1 });
    await expect(pool.run(1)).rejects.toThrow(ClosedError);
  });
});

describe('run from inside a worker', () => {
  const nested = (options) => {
    const pool: Pool<number, number> = new Pool(
      async (depth, { signal }) => (depth ? 1 + (await pool.run(depth - 1, { signal })) : 0),
      options,
    );
    return pool;
  };

  test('works while a slot is free', async () => {
    expect(await nested({ concurrency: 3 }).run(2)).toBe(2);
  });

  test('waits if every slot is taken, and an abort then reaches the inner calls', async () => {
    const aborter = new AbortController();
    const pool = nested({ concurrency: 2 });
    const run = pool.run(2, { signal: aborter.signal });
    expect([await isPending(run), pool.queued]).toEqual([true, 1]);
    aborter.abort(boom);
    await expect(run).rejects.toBe(boom);
    await Promise.all([pool.close(), pool.onSettled()]);
    expect(pool.progress.started).toBe(2);
  });
});

describe('priority', () => {
  /** Adds the items to a paused pool, and returns them in the order in which they start. */
  async function startOrder<Item>(items: Item[], priorityOf, options = {}) {
    const order: Item[] = [];
    const pool = new Pool((item: Item) => order.push(item), { concurrency: 1, ...options });
    pool.pause();
    const adds = items.map((item) => pool.add(item, { priority: priorityOf(item) }));
    pool.resume();
    await Promise.all(adds);
    await pool.close();
    return order;
  }
  const digitOf = (item: string) => Number(item.slice(1));

  test.each([0, 1, 3, Infinity])(
    'a higher one starts first and equal ones keep their order, with maxQueued %d',
    async (maxQueued) => {
      const items = ['a0', 'b-1', 'c1', 'd0', 'e1', 'f0.5', 'gInfinity', 'h-Infinity', 'i0'];
      const order = await startOrder(items, digitOf, { maxQueued });
      expect(order.map(([letter]) => letter).join('')).toBe('gcefadibh');
    },
  );

  test.each([0, 4, Infinity])(
    'an item never passes an earlier one with its key, with maxQueued %d',
    async (maxQueued) => {
      const options = { maxQueued, key: (item: string) => item[0] };
      const order = await startOrder(['a0', 'b0', 'a9', 'c1', 'b5'], digitOf, options);
      expect(order).toEqual(['c1', 'a0', 'a9', 'b0', 'b5']);
    },
  );

  test('only the first caller that waits for room may go ahead of a full queue', async () => {
    const options = { maxQueued: 2, key: (item: string) => item[0] };
    const order = await startOrder(['a0', 'b0', 'a9', 'c1'], digitOf, options);
    expect(order).toEqual(['a0', 'a9', 'c1', 'b0']);
  });

  test.each([undefined, (n: number) => n])('orders many distinct priorities', async (key) => {
    const items = range(5003).map((n) => (n * 1237) % 5003);
    const order = await startOrder(items, (n: number) => -n, { maxQueued: Infinity, key });
    expect(order).toEqual(range(5003));
  });
});

test.each(['add', 'run'] as const)('%s refuses bad options at the call', (method) => {
  const pool = new Pool(never, { concurrency: 1 });
  const call = (options) => () => pool[method](1, options);
  expect(call({ priority: '1' })).toThrow('"priority" must be a number; received "1".');
  expect(call({ priority: NaN })).toThrow('"priority" must be a number; received NaN.');
  expect(call({ signal: new AbortController() })).toThrow('"signal" must be an AbortSignal');
  expect(call({ timeout: 5 })).toThrow('"timeout" is not an option; "options" takes signal, prio');
  expect(call(5)).toThrow('"options" must be an object');
  expect(pool.isIdle).toBe(true);
});
