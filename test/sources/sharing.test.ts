// What the source has received belongs to the loops that there were at that moment.
import { liveBytes } from '../support/memory.js';
import { EventEmitter } from 'node:events';
import { beforeEach, describe, expect, test } from 'vitest';
import {
  ClosedError,
  concat,
  flatMapConcurrent,
  from,
  iterate,
  mapConcurrent,
  merge,
  share,
  subscribe,
} from '../../src/index.js';
import { boom, drain, range } from '../support/loops.js';
import { deferred, isPending, never, turn } from '../support/time.js';

let door;
beforeEach(() => void (door = new EventEmitter()));
const values = (options?) =>
  iterate(door, 'x', { doneOn: 'end', ...options }).map(({ args }) => args[0]);
const emit = (all) => all.forEach((value) => door.emit('x', value));
const later = (n) => (n % 7 ? n : turn(n));

describe.each([
  ['an emitter', values],
  ['one that can be paused', () => values({ backpressure: { pause() {}, resume() {} } })],
  ['an async map', () => values().map(later)],
  ['merge', () => merge(values().map(later), [])],
  ['concat', () => concat([], values())],
  ['flatMap', () => values().flatMap((n) => [later(n)])],
  [
    'flatMap of a generator',
    () =>
      values().flatMap(function* (n) {
        yield n;
      }),
  ],
  ['flatMap of work', () => values().flatMap((n) => mapConcurrent([n], later, { concurrency: 1 }))],
  ['an inner emitter', () => from([values()]).flatMap((inner) => inner)],
  ['flatMapLatest', () => from([values()]).flatMapLatest((inner) => inner)],
  [
    'a timed batch',
    () =>
      values()
        .batch({ size: 1, within: 1000 })
        .map(([n]) => n),
  ],
  [
    'flatMap of an async generator',
    () =>
      values().flatMap(async function* (n) {
        yield n;
      }),
  ],
  [
    'an emitter inside flatMapConcurrent',
    () => flatMapConcurrent([values()], (inner) => inner, { concurrency: 1 }),
  ],
  ['another share', () => from(share(values()))],
  ['mapConcurrent', () => mapConcurrent(values(), later, { concurrency: 3 })],
  [
    'unordered mapConcurrent',
    () => mapConcurrent(values(), later, { concurrency: 3, ordered: false }),
  ],
  ['flatMapConcurrent', () => flatMapConcurrent(values(), (n) => [later(n)], { concurrency: 3 })],
])('on a share of %s', (_, open) => {
  const sorted = async (loop) => (await loop.toArray()).sort((a, b) => a - b);

  test('loops that close together get all of it', async () => {
    const [shared, shutdown] = [share(open()), new AbortController()];
    const loops = range(3).map(() => sorted(from(shared).takeUntil(shutdown.signal)));
    await turn();
    emit(range(100));
    shutdown.abort();
    expect(door.eventNames()).toEqual([]);
    expect(await Promise.all(loops)).toEqual([range(100), range(100), range(100)]);
  });

  test('a loop that closes gets all of it and no more, though another never reads', async () => {
    const shared = share(open());
    const [stalled, closed] = [from(shared), from(shared)];
    await turn();
    emit(range(100));
    closed.close();
    emit([100]);
    expect(await sorted(closed)).toEqual(range(100));
    door.emit('end');
    expect(await sorted(stalled)).toEqual(range(101));
  });

  test('a loop that joins gets none of it', async () => {
    const shared = share(open());
    const slow = from(shared);
    await turn();
    emit(range(100));
    await turn();
    const late = from(shared);
    emit([100]);
    door.emit('end');
    expect(await Promise.all([sorted(slow), sorted(late)])).toEqual([range(101), [100]]);
  });
});

test('a loop that joins gets the latest as its replay, though another never reads', async () => {
  const shared = share(values(), { replay: 2 });
  const stalled = from(shared);
  await turn();
  emit(range(100));
  expect(await from(shared).take(2).toArray()).toEqual([98, 99]);
  await stalled.return();
});

test('a loop that closes gets the failure that had come', async () => {
  const shared = share(values());
  const [stalled, closed] = [from(shared), from(shared)];
  emit(range(100));
  door.emit('error', boom);
  closed.close();
  expect(await drain(closed)).toEqual({ items: range(100), error: boom });
  await stalled.return();
});

test('the source is closed when the last loop that has not closed leaves', async () => {
  const shared = share(values().map(later));
  const [left, closed] = [from(shared), from(shared)];
  emit(range(50));
  closed.close();
  await left.return();
  expect([door.eventNames(), await closed.toArray()]).toEqual([[], range(50)]);
});

test('a loop that closes is not kept by an inner source that is still open', async () => {
  const shared = share(values().flatMap(() => subscribe(() => {})));
  const [open, closed] = [from(shared), from(shared)];
  emit([1, 2]);
  closed.close();
  expect(await closed.toArray()).toEqual([]);
  await open.return();
});

test.each([1, 2])('%d closing loops over a collection leave no hole in a concat', async (count) => {
  const shared = share(range(100));
  const loops = [concat(shared, values()), concat(shared, values())];
  emit(['live']);
  await turn();
  loops.slice(0, count).forEach((loop) => loop.close());
  expect(await loops[0].toArray()).toEqual(range(16));
  await loops[1].return();
});

test('an inner loop over a collection gets all of it, beside one that stays', async () => {
  const shared = share(range(100));
  const [open, outer] = [from(shared), from([0]).flatMap(() => shared)];
  const all = outer.toArray();
  outer.close();
  expect(await all).toEqual(range(100));
  await open.return();
});

test.each([
  { maxBuffered: Infinity },
  { maxBuffered: 500, highWaterMark: 4 },
  { overflow: 'drop-oldest', highWaterMark: 32 },
] as const)('with %j, a stalled loop holds nobody back', async (options) => {
  const shared = share(range(100), options);
  const stalled = from(shared);
  expect(await from(shared).toArray()).toEqual(range(100));
  await stalled.return();
});

test('nor one that joins behind the backlog of a source that can be paused', async () => {
  const source = values({ backpressure: { pause() {}, resume() {} } });
  const shared = share(source, { maxBuffered: 2, overflow: 'drop-oldest' });
  const stalled = from(shared);
  await turn(emit(range(100)));
  const late = from(shared).take(1).toArray();
  emit([100]);
  expect(await late).toEqual([100]);
  await stalled.return();
});

test.each(['return', 'close'])(
  "a loop's ready ends at its %s, and the others' goes on",
  async (way) => {
    const setup = deferred();
    const shared = share(subscribe(() => setup.promise));
    const [gone, other] = [from(shared), from(shared)];
    await gone[way]();
    await expect(gone.ready).rejects.toBeInstanceOf(ClosedError);
    expect(await isPending(other.ready)).toBe(true);
    setup.resolve();
    await other.ready;
    await other.return();
  },
);

test("a loop's ready rejects if subscribing fails", async () => {
  await expect(from(share(subscribe(() => Promise.reject(boom)))).ready).rejects.toBe(boom);
});

test.each([
  ['concat', () => concat(from([]).take(0), values())],
  ['flatMap', () => values().flatMap((n) => [n])],
  ['flatMapLatest', () => values().flatMapLatest((n) => [n])],
])('behind %s, a live source is read with no loop', async (_, open) => {
  const shared = share(open());
  await turn(emit(['old']));
  const late = from(shared).toArray();
  emit(['new']);
  door.emit('end');
  expect(await late).toEqual(['new']);
});

test('a live source that turns into a pulled one waits for a loop', async () => {
  const shared = share(concat(values(), [1, 2], [never()]));
  await turn(door.emit('end'));
  await turn();
  expect(await from(shared).take(2).toArray()).toEqual([1, 2]);
});

test('what an inner source receives after the close, from an older item, is delivered', async () => {
  const loop = from(share(values().flatMap((n) => subscribe(({ push }) => push(n)))));
  emit([1, 2]);
  loop.close();
  expect(await loop.toArray()).toEqual([1, 2]);
});

test('a source that is never ready keeps no loop that has left', async () => {
  const shared = share(subscribe(never));
  const staying = from(shared);
  const visit = async () => {
    for (let left = 2000; left > 0; left--) await from(shared).return();
    return liveBytes();
  };
  const before = await visit();
  expect((await visit()) - before).toBeLessThan(1e6);
  staying.close();
});

test('a loop that joins gets the rest of an inner iterable that is open', async () => {
  const news = deferred();
  const shared = share(
    values().flatMap(async function* () {
      yield news.promise;
    }),
  );
  await turn(emit([1]));
  const late = from(shared).take(1).toArray();
  news.resolve('news');
  expect(await late).toEqual(['news']);
});

describe.each([
  ['mapLatest', (flow, result) => flow.mapLatest((n) => result.then(() => n))],
  ['flatMapLatest', (flow, result) => flow.flatMapLatest((n) => result.then(() => [n]))],
  ['debounce', (flow) => flow.debounce(60_000)],
  ['throttle', (flow) => flow.throttle(60_000).drop(1)],
])('on a share of %s', (_, keepNewest) => {
  test.each([
    ['directly', (flow) => flow],
    ['behind a map', (flow) => flow.map((n) => n)],
    ['behind a merge and a concat', (flow) => concat(merge(flow, []), [])],
  ])('a loop that joins gets the pending result, %s', async (_, wrap) => {
    const result = deferred();
    const shared = share(wrap(keepNewest(values(), result.promise)), { replay: 1 });
    const early = from(shared).toArray();
    await turn();
    await turn(emit([1, 2]));
    const late = from(shared).toArray();
    await turn();
    await turn(result.resolve());
    door.emit('end');
    expect([await early, await late]).toEqual([[2], [2]]);
  });
});

test('a loop that joins does not get what an async map is working on', async () => {
  const result = deferred();
  const shared = share(values().map((n) => result.promise.then(() => n)));
  const early = from(shared).toArray();
  await turn();
  await turn(emit([1]));
  const late = from(shared).toArray();
  await turn(result.resolve());
  door.emit('end');
  expect([await early, await late]).toEqual([[1], []]);
});

test('a loop that closes still gets the item that a throttle has received', async () => {
  const shared = share(values().throttle(60_000));
  const [open, closed] = [from(shared), from(shared)];
  await turn();
  emit([1]);
  closed.close();
  expect(await closed.toArray()).toEqual([1]);
  await open.return();
});

test('a loop that closes gets what each source of a merge had received, at any epoch', async () => {
  const doors = range(5).map(() => new EventEmitter());
  const shared = share(merge(...doors.map((each) => iterate(each, 'x').payloads().map(later))));
  const [stalled, ...closing] = range(4).map(() => from(shared));
  await turn();
  closing.forEach((loop, round) => {
    range(40).forEach((n) => doors[(n * (round + 1)) % 5].emit('x', round * 40 + n));
    loop.close();
  });
  const got = await Promise.all(closing.map((loop) => loop.toArray()));
  expect(got.map((items) => items.sort((a, b) => a - b))).toEqual([40, 80, 120].map(range));
  await stalled.return();
});

test('a loop that closes gets all of a generator behind a flatMap, though another joins', async () => {
  const pages = values().through(async function* (items) {
    for await (const n of items) for (const page of 'abc') yield await turn(n + page);
  });
  const shared = share(pages.flatMap((page) => [page]));
  const [open, closed] = [from(shared), from(shared)];
  await turn();
  emit([1]);
  closed.close();
  await closed.next();
  const late = from(shared);
  expect(await closed.toArray()).toEqual(['1b', '1c']);
  await Promise.all([open.return(), late.return()]);
});

test('a loop that closes gets no later item from a throttle over a concat', async () => {
  const shared = share(concat([], values()).throttle(60_000));
  const open = from(shared).toArray();
  await turn();
  await turn(emit(['first']));
  const closed = from(shared);
  emit(['before']);
  closed.close();
  emit(['after']);
  door.emit('end');
  expect([await open, await closed.toArray()]).toEqual([['first', 'after'], []]);
});

test('a loop that joins gets no backlog of an emitter that is opened after a mapLatest', async () => {
  const shared = share(
    from([0])
      .mapLatest(String)
      .flatMap(() => values()),
  );
  const slow = from(shared);
  await turn();
  await turn(emit(range(100)));
  const late = from(shared).toArray();
  emit([100]);
  door.emit('end');
  expect((await Promise.all([slow.toArray(), late]))[1]).toEqual([100]);
});
