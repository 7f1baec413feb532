import assert from 'node:assert/strict';
import { describe, mock } from 'node:test';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import {
  IterableMapper,
  IterableQueueMapper,
  IterableQueueMapperSimple,
} from '@shutterstock/p-map-iterable';
import { PromisePool } from '@supercharge/promise-pool';
import pLimit from 'p-limit';
import pMap, { pMapIterable, pMapSkip } from 'p-map';
import PQueue from 'p-queue';
import { Channel, mapConcurrent, Pool } from '../../dist/index.js';
import { boom, all, failure, slowly, failAt2, outcome, row } from './rows.js';

describe('p-map', () => {
  const two = { concurrency: 2 };
  row(
    'pMap',
    () => pMap([3, 1], (n, index) => [n, index], two),
    () => all(mapConcurrent([3, 1], (n, { index }) => [n, index], { ...two, maxUnread: Infinity })),
    [
      [3, 0],
      [1, 1],
    ],
  );
  row(
    'pMapIterable',
    () => outcome(pMapIterable([3, 2, 1], failAt2, { ...two, backpressure: 4 })),
    () => outcome(mapConcurrent([3, 2, 1], failAt2, { ...two, maxUnread: 4 })),
    [3, boom],
  );
  const errorsOf = (promise) => failure(promise).then(({ errors }) => errors);
  row(
    'stopOnError',
    () => errorsOf(pMap([2, 1, 2], failAt2, { stopOnError: false })),
    () => errorsOf(all(mapConcurrent([2, 1, 2], failAt2, { ...two, errors: 'aggregate' }))),
    [boom, boom],
  );
  row(
    'pMapSkip',
    () => pMap([0, 1], (n) => n || pMapSkip),
    () => all(mapConcurrent([0, 1], (n) => n, two).filter(Boolean)),
    [1],
  );
  const isAtOnce = (run) => () =>
    Promise.race([failure(run([9, 2])).then(() => true), sleep(40, false)]);
  row(
    'when a failure is thrown',
    isAtOnce((items) => pMap(items, failAt2, two)),
    isAtOnce((items) => all(mapConcurrent(items, failAt2, two))),
    true,
    false,
  );
});

describe('p-map-iterable', () => {
  const options = { concurrency: 2, maxUnread: 2 };
  const unordered = { ...options, ordered: false };
  row(
    'IterableMapper',
    () => all(new IterableMapper([5, 1], slowly, options)),
    () => all(mapConcurrent([5, 1], slowly, unordered)),
    [1, 5],
  );
  const kinds = async (loop) => (await outcome(loop)).map((item) => item.name ?? item);
  row(
    'stopOnMapperError',
    () => kinds(new IterableMapper([2, 1], failAt2, { ...options, stopOnMapperError: false })),
    () => kinds(mapConcurrent([2, 1], failAt2, { ...unordered, errors: 'aggregate' })),
    [1, 'AggregateError'],
  );
  const feed = async (loop, write, end) => (await Promise.all([all(loop), write(1).then(end)]))[0];
  const [queue, channel] = [new IterableQueueMapper(slowly, options), new Channel()];
  row(
    'IterableQueueMapper',
    () =>
      feed(
        queue,
        (n) => queue.enqueue(n),
        () => queue.done(),
      ),
    () =>
      feed(
        mapConcurrent(channel, slowly, options),
        (n) => channel.write(n),
        () => channel.close(),
      ),
    [1],
  );
  const [simple, pool] = [
    new IterableQueueMapperSimple(failAt2, { concurrency: 1 }),
    new Pool(failAt2, { concurrency: 1 }),
  ];
  row(
    'IterableQueueMapperSimple',
    () =>
      simple
        .enqueue(2)
        .then(() => simple.onIdle())
        .then(() => simple.errors.map(({ error }) => error)),
    () =>
      pool
        .add(2)
        .then(() => pool.close())
        .catch(({ errors }) => errors),
    [boom],
  );
});

describe('promise-pool', () => {
  const theirs = (items) => PromisePool.for(items).withConcurrency(3);
  const mine = (items, options) =>
    all(mapConcurrent(items, failAt2, { concurrency: 3, errors: 'yield', ...options }));
  const withStatus = (outcomes, wanted, key) =>
    outcomes.filter(({ status }) => status === wanted).map((each) => each[key]);
  row(
    'results and errors',
    () =>
      theirs([5, 2, 1])
        .process(failAt2)
        .then(({ results, errors }) => [results, errors.map(({ item }) => item)]),
    () =>
      mine([5, 2, 1]).then((outcomes) => [
        withStatus(outcomes, 'fulfilled', 'value'),
        withStatus(outcomes, 'rejected', 'item'),
      ]),
    [[1, 5], [2]],
    [[5, 1], [2]],
  );
  row(
    'useCorrespondingResults',
    async () => (await theirs([5, 1]).useCorrespondingResults().process(slowly)).results,
    async () => withStatus(await mine([5, 1]), 'fulfilled', 'value'),
    [5, 1],
  );
  const counting = (run) => async () => {
    let count = 0;
    return [await run(() => void count++), count];
  };
  row(
    'timeouts and progress',
    counting(
      async (count) =>
        (await theirs([30, 0]).withTaskTimeout(100).onTaskFinished(count).process(slowly)).errors
          .length,
    ),
    counting(
      async (onProgress) =>
        withStatus(await mine([30, 0], { timeout: 100, onProgress }), 'rejected', 'item').length,
    ),
    [1, 2],
  );
  row(
    'stop',
    async () =>
      (
        await theirs([0, 1, 3])
          .withConcurrency(1)
          .process((n, _, pool) => (n === 1 ? pool.stop() : n))
      ).results,
    () => all(mapConcurrent([0, 1, 3], slowly, { concurrency: 1 }).takeWhile((n) => n !== 1)),
    [0],
  );
});

const nameOrPending = (error) =>
  Promise.race([error.then(({ name }) => name), sleep(30, 'pending')]);

function outcomeOfCleared(open) {
  const { run, clear } = open(slowly);
  const [, queued] = [0, 0].map((n) => failure(run(n)));
  clear();
  return nameOrPending(queued);
}

describe('p-limit', () => {
  /** Each gives `run(item)`, `size()` and `clear()`, and the `source` that has the `concurrency`. */
  const theirs = (work) => {
    const source = pLimit(1);
    return {
      source,
      run: (item) => source(work, item),
      size: () => source.pendingCount,
      clear: () => source.clearQueue(),
    };
  };
  const mine = (work) => {
    const source = new Pool(work, { concurrency: 1, maxQueued: Infinity });
    return {
      source,
      run: (item) => source.run(item),
      size: () => source.queued,
      clear: () => source.stop(),
    };
  };
  const both = (play) => [() => play(theirs), () => play(mine)];
  row(
    'a result or a failure',
    ...both((open) => {
      const { run } = open(failAt2);
      return Promise.all([1, 2, 0].map((n) => run(n).catch(String)));
    }),
    [1, String(boom), 0],
  );
  row(
    'any function',
    () => pLimit(1)(() => 'result'),
    () => mine((task) => task()).run(() => 'result'),
    'result',
  );
  row(
    'map',
    () => pLimit(1).map([1, 0], slowly),
    () => Promise.all([1, 0].map(mine(slowly).run)),
    [1, 0],
  );
  row(
    'pendingCount and concurrency',
    ...both(async (open) => {
      const { source, run, size } = open(slowly);
      const runs = [1, 1, 1, 1, 1].map(run);
      const before = size();
      source.concurrency = 3;
      await undefined;
      return [before, size(), (await Promise.all(runs)).length];
    }),
    [4, 2, 5],
  );
  row(
    'whether the worker starts during the call',
    ...both((open) => {
      let hasStarted = false;
      void open(() => (hasStarted = true)).run();
      return hasStarted;
    }),
    false,
    true,
  );
  row('clearQueue', ...both(outcomeOfCleared), 'pending', 'ClosedError');
});

describe('p-queue', () => {
  const one = { concurrency: 1 };
  row(
    'add',
    () => new PQueue(one).add(() => 'result'),
    () => new Pool(() => 'result', one).add().then((result) => result ?? null),
    'result',
    null,
  );
  row(
    'add with a result or a failure',
    () => Promise.all([1, 2].map((n) => new PQueue(one).add(() => failAt2(n)).catch(String))),
    () => Promise.all([1, 2].map((n) => new Pool(failAt2, one).run(n).catch(String))),
    [1, String(boom)],
  );
  /** Each gives `run(item, options)` and `size()`, for `work(item, context)`. */
  const theirs = (work) => {
    const each = new PQueue(one);
    return {
      run: (n, options) => each.add((context) => work(n, context), options),
      size: () => each.size,
      clear: () => each.clear(),
    };
  };
  const mine = (work, options) => {
    const each = new Pool(work, { ...one, ...options });
    return {
      run: (n, options) => each.run(n, options),
      size: () => each.queued,
      clear: () => each.stop(),
    };
  };
  const both = (play) => [() => play(theirs), () => play(mine)];
  row(
    'priority',
    ...both(async (open) => {
      const order = [];
      const { run } = open(async (n) => order.push(n));
      await Promise.all([0, -1, 0, 0, 2, 1, 2].map((priority, n) => run(n, { priority })));
      return order;
    }),
    [0, 4, 6, 5, 2, 3, 1],
  );
  row(
    'a signal, while running and while queued',
    ...both(async (open) => {
      const seen = [];
      const aborter = new AbortController();
      const { run } = open((n, { signal }) => (seen.push(signal), slowly(n)));
      const runs = [1, 1].map((n) => failure(run(n, { signal: aborter.signal })));
      aborter.abort(boom);
      return [await Promise.all(runs), seen.map(({ reason }) => reason)];
    }),
    [[boom, boom], [boom]],
  );
  const sizeAfterFive = (open, options) => {
    const { run, size } = open(slowly, options);
    for (let left = 5; left > 0; left--) void run(0);
    return size();
  };
  row('size', ...both((open) => sizeAfterFive(open, { maxQueued: Infinity })), 4);
  row('size, with a bounded queue', ...both(sizeAfterFive), 4, 2);
  row('the promise of a cleared task', ...both(outcomeOfCleared), 'pending', 'ClosedError');
  row(
    'a failure',
    () => failure(new PQueue(one).add(() => failAt2(2))),
    async () => {
      const pool = new Pool(failAt2, one);
      await pool.add(2);
      return (await failure(pool.close())).errors[0];
    },
    boom,
  );
  const [queue, pool] = [new PQueue(one), new Pool(slowly, one)];
  const heard = (source, name, add) => async () => {
    const results = [];
    source.on(name, (result) => results.push(result));
    for (const n of [3, 1]) void add(n);
    source.concurrency = 2;
    await source.onIdle();
    return results;
  };
  row(
    'completed, concurrency and onIdle',
    heard(queue, 'completed', (n) => queue.add(() => slowly(n))),
    heard(pool, 'success', (n) => pool.add(n)),
    [1, 3],
  );
  const timedOut = (run) => () =>
    failure(run(() => sleep(60))).then((error) => (error.errors?.[0] ?? error).name);
  row(
    'timeout',
    timedOut((work) => new PQueue({ timeout: 5 }).add(work)),
    timedOut(async (work) => {
      const timed = new Pool(work, { ...one, timeout: 5 });
      await timed.add();
      await timed.close();
    }),
    'TimeoutError',
  );

  /** One add, and three more 270 ms later, under a limit of two in 300 ms. Gives the most in any window. */
  const busiest = (open) => async () => {
    mock.timers.enable({ apis: ['setTimeout', 'setInterval', 'Date'] });
    const starts = [];
    const add = open(() => void starts.push(Date.now()));
    for (const [adds, ms] of [
      [1, 270],
      [3, 900],
    ]) {
      for (let left = adds; left > 0; left--) void add();
      for (let left = ms; left > 0; left -= 10) await turn().then(() => mock.timers.tick(10));
    }
    mock.timers.reset();
    assert.equal(starts.length, 4);
    return Math.max(
      ...starts.map(
        (start) => starts.filter((other) => other >= start && other < start + 300).length,
      ),
    );
  };
  const limited = (options) =>
    busiest((work) => {
      const each = new PQueue({ intervalCap: 2, interval: 300, ...options });
      return () => each.add(work);
    });
  const rated = busiest((work) => {
    const each = new Pool(work, { concurrency: 9, rate: { limit: 2, interval: 300 } });
    return () => each.add();
  });
  row('intervalCap', limited(), rated, 3, 2);
  row('intervalCap with strict', limited({ strict: true }), rated, 2);

  /** What has finished once a pause has taken hold, and what has in the end. */
  const paused = (open) => async () => {
    const done = [];
    const { source, add, settled, resume } = open(async (n) => done.push(await slowly(n)));
    for (const n of [3, 1]) void add(n);
    await turn();
    source.pause();
    await settled();
    const atRest = [...done];
    await sleep(30);
    const later = [...done];
    resume();
    await source.onIdle();
    return [atRest, later, done];
  };
  row(
    'pause, onPendingZero and start',
    paused((work) => {
      const source = new PQueue(one);
      return {
        source,
        add: (n) => source.add(() => work(n)),
        settled: () => source.onPendingZero(),
        resume: () => source.start(),
      };
    }),
    paused((work) => {
      const source = new Pool(work, one);
      return {
        source,
        add: (n) => source.add(n),
        settled: () => source.onSettled(),
        resume: () => source.resume(),
      };
    }),
    [[3], [3], [3, 1]],
  );

  const stopped = (stop) => async () => {
    const seen = [];
    await stop((n, { signal }) => sleep(5).then(() => seen.push([n, signal?.aborted ?? false])));
    await turn(await sleep(30));
    return seen;
  };
  row(
    'clear',
    stopped((work) => {
      const each = new PQueue(one);
      for (const n of [1, 2]) void each.add((context) => work(n, context));
      each.clear();
    }),
    stopped((work) => {
      const each = new Pool(work, one);
      for (const n of [1, 2]) void each.add(n);
      each.stop();
    }),
    [[1, false]],
    [[1, true]],
  );
});
