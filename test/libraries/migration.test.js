// docs/migration.md, row by row: their call and ours on the same input, and each difference it states.
// emiterator is not on the registry, so test/adapters/listening.test.ts pins its edge cases instead.
import assert from 'node:assert/strict';
import events, { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import { describe, test } from 'node:test';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import {
  IterableMapper,
  IterableQueueMapper,
  IterableQueueMapperSimple,
} from '@shutterstock/p-map-iterable';
import { PromisePool } from '@supercharge/promise-pool';
import { EventAsPromise } from 'event-as-promise';
import { EventIterator } from 'event-iterator';
import { pEvent, pEventIterator, pEventMultiple } from 'p-event';
import pMap, { pMapIterable, pMapSkip } from 'p-map';
import PQueue from 'p-queue';
import * as rx from 'rxjs';
import {
  Channel,
  concat,
  from,
  iterate,
  mapConcurrent,
  merge,
  once,
  Pool,
  share,
  subscribe,
} from '../../dist/index.js';

const require = createRequire(import.meta.url);
const forEmitOf = require('for-emit-of').default ?? require('for-emit-of');

const boom = new Error('boom');
const all = (loop) => from(loop).toArray();
const values = (flow) => flow.map(({ args }) => args[0]);
const first = ({ args }) => args[0];
const failure = (promise) =>
  promise.then(
    () => 'no failure',
    (error) => error,
  );
const slowly = (n) => sleep(n * 10, n);
const failAt2 = async (n) => (n === 2 ? Promise.reject(boom) : slowly(n));

/** What a loop gives, with its error last. */
async function outcome(loop) {
  const items = [];
  await from(loop)
    .forEach((item) => items.push(item))
    .catch((error) => items.push(error));
  return items;
}

/** An emitter that gives 1, 2 and 3 as `data` in its next turn, and then `last`. */
function playing(last = 'end') {
  const emitter = new EventEmitter();
  setImmediate(
    () => [1, 2, 3].every((n) => emitter.emit('data', n) || true) && emitter.emit(last, boom),
  );
  return emitter;
}

/** Their result, ours, and what they should be. Ours is the same as theirs unless it is given. */
const row = (title, theirs, mine, expected, expectedOfMine = expected) =>
  test(title, async () =>
    assert.deepEqual([await theirs(), await mine()], [expected, expectedOfMine]),
  );

/** Whether `open` subscribes at the call. */
const isEager = (open) => () => {
  const emitter = new EventEmitter();
  open(emitter);
  return emitter.listenerCount('data') > 0;
};

describe('node:events', () => {
  row(
    'on',
    () => all(events.on(playing(), 'data', { close: ['end'] })),
    () => all(iterate(playing(), 'data', { doneOn: 'end' }).map(({ args }) => args)),
    [[1], [2], [3]],
  );
  row(
    'once',
    () => events.once(playing(), 'data'),
    async () => (await once(playing(), 'data')).args,
    [1],
  );
  const paused = (open) => () => {
    let isPaused = false;
    const emitter = Object.assign(new EventEmitter(), {
      pause: () => (isPaused = true),
      resume() {},
    });
    open(emitter, 'data', { highWaterMark: 2, lowWaterMark: 1 });
    return [1, 2, 3].map((n) => (emitter.emit('data', n), isPaused));
  };
  row(
    'water marks',
    paused(events.on),
    paused((source, name, marks) => iterate(source, name, { ...marks, backpressure: true })),
    [false, false, true],
    [false, true, true],
  );
  const aborted = (open) => async () => {
    const [emitter, aborter] = [new EventEmitter(), new AbortController()];
    const loop = open(emitter, 'data', { signal: aborter.signal });
    emitter.emit('data', 1);
    aborter.abort(boom);
    return (await outcome(loop)).map((item) => item.name ?? 'item');
  };
  row('an abort', aborted(events.on), aborted(iterate), ['item', 'AbortError'], ['Error']);
});

describe('for-emit-of', () => {
  const mine = (source, options) =>
    values(iterate(source, 'data', { doneOn: ['end', 'close'], ...options }));
  row(
    'the defaults',
    () => all(forEmitOf(playing('close'))),
    () => all(mine(playing('close'), { yieldEvery: 1 })),
    [1, 2, 3],
  );
  row(
    'event, end, transform and limit',
    () =>
      all(
        forEmitOf(playing('over'), {
          event: 'data',
          end: ['over'],
          transform: (n) => n * 2,
          limit: 2,
        }),
      ),
    () =>
      all(
        mine(playing('over'), { doneOn: 'over' })
          .map((n) => n * 2)
          .take(2),
      ),
    [2, 4, 6],
    [2, 4],
  );
  row(
    'an error',
    () => outcome(forEmitOf(playing('bad'), { error: 'bad' })),
    () => outcome(mine(playing('bad'), { throwOn: 'bad' })),
    [1, boom],
    [1, 2, 3, boom],
  );
  const timesOut = (open) => async () =>
    (await outcome(open(playing('nothing')))).map((item) => typeof item);
  row(
    'the timeouts',
    timesOut((source) => forEmitOf(source, { firstEventTimeout: 900, inBetweenTimeout: 50 })),
    timesOut((source) => mine(source, { firstEventTimeout: 900, idleTimeout: 50 })),
    ['number', 'number', 'number', 'object'],
  );
  const late = (open) => async () => {
    const stream = Readable.from([]).resume();
    await events.once(stream, 'close');
    return (async () => all(open(stream)))().catch(() => 'throws');
  };
  row('a stream that has ended', late(forEmitOf), late(mine), 'throws', []);
});

describe('p-event', () => {
  row(
    'pEvent',
    () => pEvent(playing(), 'data', { timeout: 900, filter: (n) => n > 1 }),
    () => once(playing(), 'data', { timeout: 900, filter: (item) => first(item) > 1 }).then(first),
    2,
  );
  row(
    'resolutionEvents',
    () => all(pEventIterator(playing(), 'data', { resolutionEvents: ['end'] })),
    () => all(values(iterate(playing(), 'data', { doneOn: 'end' }))),
    [1, 2, 3],
  );
  row(
    'rejectionEvents',
    () => outcome(pEventIterator(playing('bad'), 'data', { rejectionEvents: ['bad'] })),
    () => outcome(values(iterate(playing('bad'), 'data', { throwOn: 'bad' }))),
    [1, 2],
    [1, 2, 3, boom],
  );
  row(
    'pEventMultiple',
    () => pEventMultiple(playing(), 'data', { count: 2 }),
    () => all(values(iterate(playing(), 'data').take(2))),
    [1, 2],
  );
  row(
    'multiArgs and limit',
    () => all(pEventIterator(playing(), 'data', { multiArgs: true, limit: 1 })),
    () =>
      all(
        iterate(playing(), 'data')
          .take(1)
          .map(({ args }) => args),
      ),
    [[1]],
  );
  const settled = (promise) =>
    Promise.race([failure(promise).then(({ name }) => name), sleep(20, 'pending')]);
  row(
    'cancel',
    () => {
      const wait = pEvent(new EventEmitter(), 'data');
      wait.cancel();
      return settled(wait);
    },
    () => settled(once(new EventEmitter(), 'data', { signal: AbortSignal.abort() })),
    'pending',
    'AbortError',
  );
  const onTarget = (wait) => () => {
    const target = new EventTarget();
    const waiting = wait(target, 'data');
    target.dispatchEvent(new Event('error'));
    return Promise.race([waiting.catch(() => 'throws'), sleep(20, 'pending')]);
  };
  row("an EventTarget's error", onTarget(pEvent), onTarget(once), 'throws', 'pending');
});

describe('event-as-promise', () => {
  const between = async (next, emit) => {
    emit('unawaited');
    const read = next();
    emit('awaited');
    return read;
  };
  const door = new EventEmitter();
  const ticks = new EventAsPromise();
  door.on('tick', ticks.eventListener);
  const emit = (value) => door.emit('tick', value);
  row(
    'one',
    () => between(() => ticks.one(), emit),
    () => {
      const flow = iterate(door, 'tick');
      return between(() => flow.find(Boolean).then(first), emit);
    },
    'awaited',
    'unawaited',
  );
  row(
    'upcoming',
    () => between(() => ticks.upcoming(), emit),
    () => between(() => once(door, 'tick').then(first), emit),
    'awaited',
  );
});

describe('event-iterator', () => {
  const setups = (make) => async () => {
    const steps = [];
    const loop = make(
      ({ push, stop, close = stop }) => (
        steps.push('setup'),
        push(1),
        close(),
        () => steps.push('cleanup')
      ),
    );
    steps.push('made');
    for (let left = 2; left > 0; left--) steps.push(await all(loop));
    return steps.filter((step) => step !== 'cleanup');
  };
  row(
    'the setup',
    setups((setup) => new EventIterator(setup)),
    setups(subscribe),
    ['setup', 'made', [1], []],
  );
  const marks = { highWaterMark: 2, lowWaterMark: 1 };
  const pressure = (make) => async () => {
    const calls = [];
    const pair = { pause: () => calls.push('pause'), resume: () => calls.push('resume') };
    await from(make(pair, ({ push }) => void [1, 2, 3].forEach((n) => push(n))))
      .take(3)
      .toArray();
    return [...new Set(calls)];
  };
  row(
    'water marks',
    pressure(
      (pair, fill) =>
        new EventIterator(
          (queue) => (
            queue.on('highWater', pair.pause),
            queue.on('lowWater', pair.resume),
            fill(queue)
          ),
          marks,
        ),
    ),
    pressure((pair, fill) => subscribe(fill, { ...marks, backpressure: pair })),
    ['pause', 'resume'],
  );
});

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

// test/properties/time.test.ts compares debounceTime, throttleTime and switchMap on random timelines.
describe('RxJS', () => {
  const pipe =
    (source, ...operators) =>
    () =>
      outcome(rx.from(source).pipe(...operators));
  const three = [1, 2, 3];
  row(
    'fromEvent',
    () => all(rx.fromEvent(playing(), 'data').pipe(rx.take(3))),
    () => all(values(iterate(playing(), 'data')).take(3)),
    three,
  );
  row(
    'subscribing',
    isEager((emitter) => rx.fromEvent(emitter, 'data')),
    isEager((emitter) => iterate(emitter, 'data')),
    false,
    true,
  );
  row(
    'new Observable',
    () => all(new rx.Observable((to) => (to.next(1), to.complete()))),
    () => all(subscribe(({ push, close }) => (push(1), close()))),
    [1],
  );
  row(
    'map, filter, skip and takeWhile',
    pipe(
      three,
      rx.map((n) => n * 2),
      rx.filter(Boolean),
      rx.skip(1),
      rx.takeWhile((n) => n < 6),
    ),
    () =>
      all(
        from(three)
          .map((n) => n * 2)
          .filter(Boolean)
          .drop(1)
          .takeWhile((n) => n < 6),
      ),
    [4],
  );
  row(
    'an async filter',
    pipe(
      three,
      rx.filter(async () => false),
    ),
    () => all(from(three).filter(async () => false)),
    three,
    [],
  );
  row(
    'concatMap',
    pipe(
      [1, 2],
      rx.concatMap((n) => [n, n]),
    ),
    () => all(from([1, 2]).flatMap((n) => [n, n])),
    [1, 1, 2, 2],
  );
  row(
    'mergeMap',
    pipe([5, 1], rx.mergeMap(slowly, 2)),
    () => all(mapConcurrent([5, 1], slowly, { concurrency: 2, ordered: false })),
    [1, 5],
  );
  row(
    'switchMap on a burst',
    pipe(
      three,
      rx.switchMap((n) => [n]),
    ),
    () => all(from(three).flatMapLatest((n) => [n])),
    three,
    [3],
  );
  row(
    'throttleTime',
    pipe(three, rx.throttleTime(50)),
    () => all(from(three).throttle(50)),
    [1],
    [1, 3],
  );
  const failing = () =>
    rx.concat(
      rx.of(1),
      rx.throwError(() => boom),
    );
  row(
    'a pending item at an error',
    pipe(failing(), rx.debounceTime(50)),
    () => outcome(from(failing()).debounce(50)),
    [boom],
    [1, boom],
  );
  row('bufferCount', pipe(three, rx.bufferCount(2)), () => all(from(three).batch({ size: 2 })), [
    [1, 2],
    [3],
  ]);
  row(
    'bufferTime',
    pipe(rx.EMPTY, rx.bufferTime(50, null, 2)),
    () => all(from([]).batch({ size: 2, within: 50 })),
    [[]],
    [],
  );
  row(
    'takeUntil',
    () => all(rx.NEVER.pipe(rx.takeUntil(sleep(1)))),
    () => all(from(rx.NEVER).takeUntil(sleep(1))),
    [],
  );
  row(
    'merge',
    () => all(rx.merge([1, 2], [3])),
    () => all(merge([1, 2], [3])),
    three,
    [1, 3, 2],
  );
  row(
    'concat',
    () => all(rx.concat(slowly(1), rx.fromEvent(playing(), 'data').pipe(rx.takeUntil(slowly(4))))),
    () => all(concat([slowly(1)], values(iterate(playing(), 'data', { doneOn: 'end' })))),
    [1],
    [1, ...three],
  );
  const twice = async (shared) => [await all(shared), await all(shared)];
  row(
    'share',
    () => twice(rx.of(1, 2).pipe(rx.share())),
    () => twice(share([1, 2])),
    [
      [1, 2],
      [1, 2],
    ],
    [[1, 2], []],
  );
  row(
    'shareReplay',
    () => twice(rx.of(1, 2).pipe(rx.shareReplay(1))),
    () => twice(share([1, 2], { replay: 1 })),
    [[1, 2], [2]],
  );
  row(
    'firstValueFrom',
    () => failure(rx.firstValueFrom(rx.EMPTY)).then(({ name }) => name),
    () =>
      from([])
        .find(() => true)
        .then((found) => found ?? null),
    'EmptyError',
    null,
  );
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
    const starts = [];
    const { add, idle } = open(() => void starts.push(performance.now()));
    void add();
    await sleep(270);
    for (let left = 3; left > 0; left--) void add();
    await idle();
    return Math.max(
      ...starts.map(
        (start) => starts.filter((other) => other >= start && other < start + 250).length,
      ),
    );
  };
  const limited = (options) =>
    busiest((work) => {
      const each = new PQueue({ intervalCap: 2, interval: 300, ...options });
      return { add: () => each.add(work), idle: () => each.onIdle() };
    });
  const rated = busiest((work) => {
    const each = new Pool(work, { concurrency: 9, rate: { limit: 2, interval: 300 } });
    return { add: () => each.add(), idle: () => each.onIdle() };
  });
  row('intervalCap', limited(), rated, 3, 2);
  row('intervalCap with strict', limited({ strict: true }), rated, 2);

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
