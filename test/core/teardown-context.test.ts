// A cleanup runs in the async context of the flow's own user, whoever ends the flow.
import { AsyncLocalStorage } from 'node:async_hooks';
import { describe, expect, test } from 'vitest';
import { from, Pool, subscribe } from '../../src/index.js';
import { liveBytes } from '../support/memory.js';
import { deferred, never, turn } from '../support/time.js';

const context = new AsyncLocalStorage();

describe.each([
  ['a cleanup', (see) => subscribe(({ push }) => (push(0), see))],
  ["an async setup's cleanup", (see) => subscribe(async ({ push }) => (push(0), see))],
  [
    "a generator's finally",
    (see) =>
      from(
        (async function* () {
          try {
            yield 0;
          } finally {
            see();
          }
        })(),
      ),
  ],
  [
    'a cleanup that waits its turn',
    (see) =>
      subscribe(({ push }) => (push(0), see)).flatMap(() =>
        subscribe(({ push }) => (push(0), turn)),
      ),
  ],
])('%s', (_, open) => {
  test.each(['promise', 'signal', 'close', 'return'])(
    "runs in its reader's context, at a shared %s",
    async (way) => {
      const [shutdown, aborter, seen] = [deferred(), new AbortController(), []];
      const flows = ['alice', 'bob'].map((user) => {
        const source = open(() => void seen.push([user, context.getStore()]));
        const flow = source.takeUntil(way === 'promise' ? shutdown.promise : aborter.signal);
        void context.run(user, () => flow.next());
        return flow;
      });
      await turn();
      context.run('operator', () => {
        if (way === 'promise') shutdown.resolve();
        else if (way === 'signal') aborter.abort();
        else flows.forEach((flow) => flow[way]());
      });
      await turn();
      await Promise.all(flows.map((flow) => flow.toArray()));
      expect(seen.sort()).toEqual([
        ['alice', 'alice'],
        ['bob', 'bob'],
      ]);
    },
  );
});

test('with no reader yet, it runs in the context in which the flow was made', () => {
  let seen;
  const flow = context.run('maker', () => subscribe(() => () => (seen = context.getStore())));
  context.run('operator', () => flow.close());
  expect(seen).toBe('maker');
});

test("a long-lived promise does not keep its first user's store", async () => {
  const shutdown = never();
  const serve = async (store) => {
    await context.run(store, () => from([1]).takeUntil(shutdown).toArray());
    return new WeakRef(store);
  };
  const first = await serve({});
  await liveBytes();
  expect([first.deref(), shutdown]).toEqual([undefined, shutdown]);
});

test.each([
  [
    'a cleanup',
    async (close) => {
      const flow = subscribe(() => close);
      return () => turn().then(() => flow.return());
    },
  ],
  [
    "a generator's finally",
    async (close) => {
      const flow = from(
        (async function* () {
          try {
            yield 1;
          } finally {
            await close();
          }
        })(),
      );
      await flow.next();
      return () => flow.return();
    },
  ],
  ['a function that is bound to another context', async (close) => AsyncLocalStorage.bind(close)],
])("a pool's listener may close its pool through %s", async (_, prepare) => {
  const pool = new Pool((item) => item, { concurrency: 1 });
  const [shutDown, done] = [await prepare(() => pool.close()), deferred()];
  pool.on('success', () => shutDown().then(done.resolve));
  await pool.add(1);
  await expect(done.promise.then(() => 'closed')).resolves.toBe('closed');
});
