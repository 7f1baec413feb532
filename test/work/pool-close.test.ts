// Whether close() waits for async listeners, by who calls it.
import { AsyncLocalStorage } from 'node:async_hooks';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { from, mapConcurrent, Pool } from '../../src/index.js';
import { boom, explode } from '../support/loops.js';
import { runModule } from '../support/process.js';
import { deferred, sleep, turn } from '../support/time.js';

const newPool = (worker: (item) => unknown = String) => new Pool(worker, { concurrency: 1 });
const failLater = () => sleep(20).then(explode);
const nested = async (depth, last) => {
  await turn();
  await (depth ? nested(depth - 1, last) : last());
};

test.each(
  Object.entries({
    'under many async functions': (close) => nested(12, close),
    'inside forEach of a flow': (close) => from([1]).forEach(() => nested(0, close)),
    'inside concurrent work': (close) => mapConcurrent([1], close, { concurrency: 1 }).toArray(),
    'in a timer that it waits for': (close) =>
      new Promise((resolve) => setTimeout(() => resolve(close()))),
    'in a thenable': (close) => ({ then: (resolve) => resolve(close()) }),
    'with a promise that is also tracked'(close) {
      const work = nested(0, close);
      void work.finally(() => {});
      return work;
    },
    'with no stack traces'(close) {
      const { stackTraceLimit } = Error;
      Error.stackTraceLimit = 0;
      return nested(0, close).finally(() => (Error.stackTraceLimit = stackTraceLimit));
    },
    async 'in the worker of a pool that it made'(close) {
      const inner = newPool(() => nested(0, close));
      await inner.add(1);
      await inner.onIdle();
    },
    'in the listener of a pool that it made': (close) =>
      new Promise((resolve) => {
        const inner = newPool().on('success', async () => resolve(await nested(0, close)));
        void inner.add(1);
      }),
  }),
)('a listener may close its pool %s', async (_, listener) => {
  const pool = newPool();
  const close = vi.fn(() => pool.close());
  await pool.on('success', () => listener(close)).add(1);
  await pool.close();
  expect(close).toHaveResolvedTimes(1);
});

describe("it waits, and reports a listener's failure, when it is called by", () => {
  const outcomeOf = async (arrange) => {
    const closed = deferred();
    const pool = newPool((item) => void item?.());
    arrange(pool, () => void closed.resolve(pool.close()));
    await pool.add(undefined);
    return closed.promise.catch(({ errors }) => errors);
  };
  const once = (pool, listener) => {
    const first = () => (pool.off('success', first), listener());
    pool.on('success', first);
  };

  test.each(
    Object.entries({
      'a timer that has outlived a listener'(pool, close) {
        pool.on('success', () => void setTimeout(close)).on('success', failLater);
      },
      'a timer that has outlived an async listener'(pool, close) {
        pool.on('success', async () => void setTimeout(close)).on('success', failLater);
      },
      'the worker of an item that the listener added'(pool, close) {
        once(pool, () => pool.add(close).then(failLater));
      },
      "another pool's worker, to which the listener added"(pool, close) {
        const other = newPool(close);
        pool.on('success', () => other.add(1).then(failLater));
      },
      "another pool's listener"(pool, close) {
        const other = newPool().on('success', () => nested(0, close));
        pool.on('success', () => other.add(1).then(failLater));
      },
      "another pool's listener, inside the listener's own call"(pool, close) {
        const other = newPool().on('start', close);
        pool.on('success', () => other.add(1).then(failLater));
      },
    }),
  )('%s', async (_, arrange) => {
    expect(await outcomeOf(arrange)).toEqual([boom]);
  });
});

test.each([2, 3])('the listeners of %i pools in a ring may each close the next', async (count) => {
  const pools = Array.from({ length: count }, () => newPool());
  const closed = vi.fn();
  pools.forEach((pool, at) =>
    pool.on('success', () => nested(at, () => pools[(at + 1) % count].close()).then(closed)),
  );
  await Promise.all(pools.map((pool) => pool.add(1)));
  await Promise.all(pools.map((pool) => pool.close()));
  expect(closed).toHaveBeenCalledTimes(count);
});

test("a listener, and the worker of what it adds, keep the user's own context", async () => {
  const [context, seen] = [new AsyncLocalStorage(), []];
  const pool = newPool(() => seen.push(context.getStore()));
  pool.on('success', async (_, item) => {
    await turn();
    if (item === 1) await pool.add(2);
  });
  await context.run('ada', () => pool.add(1));
  await vi.waitFor(() => expect(seen).toEqual(['ada', 'ada']));
});

test('a pool with no listeners enters no context', async () => {
  const run = vi.spyOn(AsyncLocalStorage.prototype, 'run');
  onTestFinished(() => run.mockRestore());
  const pool = newPool();
  await Promise.all([pool.add(1), pool.add(2), pool.close()]);
  expect(run).not.toHaveBeenCalled();
});

test('promises are tracked no longer than a listener runs', async () => {
  // Node gives a promise's reaction an id only while some hook is enabled.
  const output = await runModule(`
    import { executionAsyncId } from 'node:async_hooks';
    import { setImmediate as turn } from 'node:timers/promises';
    import { Pool } from 'emitloop';
    const pool = new Pool(String, { concurrency: 1 });
    pool.on('start', () => void setInterval(() => {}, 1000).unref());
    pool.on('success', () => turn()).on('success', async () => JSON.parse('')).on('idle', JSON.parse);
    await pool.add(1);
    await pool.close().catch(({ errors }) => console.log(errors.length));
    await turn();
    await null;
    console.log(executionAsyncId());`);
  expect(output).toBe('2\n0\n');
});
