// What has arrived is delivered, and no source is asked for more.
import { EventEmitter } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { describe, expect, test, vi } from 'vitest';
import {
  Channel,
  concat,
  flatMapConcurrent,
  from,
  iterate,
  mapConcurrent,
  merge,
  share,
} from '../../src/index.js';
import { boom, drain } from '../support/loops.js';
import { sleep, turn } from '../support/time.js';

const values = (door) => iterate(door, 'x').map(({ args }) => args[0]);

async function* poll(signal) {
  yield 'first';
  for (;;) yield await sleep(60_000, 'later', { signal });
}

describe.each([
  ['flatMap', (flow, callback) => flow.flatMap(callback)],
  ['flatMapConcurrent', (flow, callback) => flatMapConcurrent(flow, callback, { concurrency: 2 })],
])('at the close of %s', (_, flatten) => {
  test.each([
    ['an array', (rows) => rows],
    [
      'a generator',
      (rows) =>
        (function* () {
          yield* rows;
        })(),
    ],
    ['from an array', (rows) => from(rows)],
    ['from an array of promises', (rows) => from(rows.map((row) => turn(row)))],
    ['from a Set', (rows) => from(new Set(rows))],
    ["from a Map's values", (rows) => from(new Map(rows.entries()).values())],
    ['from another built-in iterator', (rows) => from(rows.join().matchAll(/\d/g)).map(Number)],
    ['from a typed array', (rows) => from(Uint8Array.from(rows))],
    [
      'from a class with a size',
      (rows) =>
        from({
          size: 3,
          *[Symbol.iterator]() {
            yield* rows;
          },
        }),
    ],
    ['mapConcurrent', (rows) => mapConcurrent(rows, (row) => turn(row), { concurrency: 1 })],
    ['concat and merge', (rows) => concat(rows.slice(0, 1), merge(rows.slice(1)))],
    ['share', (rows) => share(rows, { highWaterMark: 1 })],
  ])('the rows that have arrived come through %s', async (_, wrap) => {
    const door = new EventEmitter();
    const flow = flatten(values(door), wrap);
    door.emit('x', [1, 2, 3]);
    door.emit('x', [4, 5, 6]);
    const { value } = await flow.next();
    flow.close();
    expect([value, ...(await flow.toArray())]).toEqual([1, 2, 3, 4, 5, 6]);
  });
});

test.each([
  ['flatMapLatest', (flow, callback) => flow.flatMapLatest(callback)],
  ['flatMapConcurrent', (flow, callback) => flatMapConcurrent(flow, callback, { concurrency: 1 })],
])('%s aborts the signal of an inner flow that a close has cut short', async (_, flatten) => {
  let given;
  const flow = flatten(from([0]), (_, { signal }) => from(poll((given = signal))));
  const all = flow.toArray();
  await turn();
  flow.close();
  expect([await all, given.aborted]).toEqual([['first'], true]);
});

test.each([
  ['an array', [0, 1, 2], (rows, n) => rows.push(n + 3), [0, 1, 2, 3]],
  [
    'a Set that is also emptied',
    new Set([0, 1, 2]),
    (rows, n) => rows.add(n + 3).delete(n),
    [0, 1, 2, 3],
  ],
])('what %s gains after the close had not arrived', async (_, rows, grow, expected) => {
  const flow = from([0]).flatMap(() => from(rows).map((n) => (grow(rows, n), n)));
  const first = await flow.read();
  flow.close();
  expect([first, ...(await flow.toArray())]).toEqual(expected);
});

test.each(['takeUntil', 'close'])(
  "an inner collection's own %s still works after the outer close",
  async (way) => {
    const deadline = new AbortController();
    const inner = from([1, 2, 3]).takeUntil(deadline.signal);
    const flow = from([0]).flatMap(() => inner);
    await flow.next();
    flow.close();
    await flow.next();
    if (way === 'close') inner.close();
    else deadline.abort();
    expect(await flow.toArray()).toEqual([]);
  },
);

test('the outermost collection is asked no more', async () => {
  const flow = from([1, 2, 3]);
  await flow.next();
  flow.close();
  expect(await flow.toArray()).toEqual([]);
});

describe('concat leaves no hole', () => {
  async function closeAfter(count, first) {
    const door = new EventEmitter();
    const flow = concat(first, values(door));
    door.emit('x', 'live');
    const seen = [];
    for await (const item of flow) if (seen.push(item) === count) flow.close();
    expect(door.eventNames()).toEqual([]);
    return seen;
  }
  const channelOf = (...items) => {
    const channel = new Channel();
    items.forEach((item) => channel.tryWrite(item));
    channel.close();
    return channel;
  };

  test.each([
    ['an array', () => [1, 2]],
    ['a chain', () => merge(from([1, 2]).map((n) => n))],
    ['an inner flow', () => from([0]).flatMap(() => from(channelOf(1, 2)))],
    ['a channel', () => channelOf(1, 2)],
  ])('after %s that is cut short, and goes on after one that is not', async (_, first) => {
    expect(await closeAfter(1, first())).toEqual([1]);
    expect(await closeAfter(2, first())).toEqual([1, 2, 'live']);
  });

  test('after a stream that it pauses, unless that has ended', async () => {
    const [cut, whole] = [new PassThrough({ objectMode: true }), Readable.from([1])];
    cut.write(1);
    const flows = [cut, whole].map((stream) => iterate(stream, 'data').payloads());
    await turn();
    expect([await closeAfter(1, flows[0]), await closeAfter(1, flows[1])]).toEqual([
      [1],
      [1, 'live'],
    ]);
  });

  test('and goes on after a source that was closed on its own', async () => {
    const first = from([1, 2]).takeUntil(AbortSignal.abort());
    expect(await concat(first, [3]).toArray()).toEqual([3]);
  });
});

describe.each([
  ['flatMapLatest', (door, inner) => values(door).flatMapLatest(inner)],
  ['merge', (door, inner) => merge(values(door).drop(1), from([0]).flatMapLatest(inner))],
])('a failure in %s', (_, open) => {
  test.each([
    ['a generator', (signal) => poll(signal)],
    ['a generator inside a flow', (signal) => from([0]).flatMap(() => poll(signal))],
  ])('is not kept from the reader by %s', async (_, inner) => {
    const door = new EventEmitter();
    const aborted = vi.fn();
    const flow = open(door, (_, { signal }) => ((signal.onabort = aborted), inner(signal)));
    const outcome = drain(flow);
    await turn(door.emit('x'));
    door.emit('error', boom);
    expect(await outcome).toEqual({ items: ['first'], error: boom });
    expect(aborted).toHaveBeenCalledOnce();
  });

  test('nor if the flow has been closed meanwhile', async () => {
    const door = new EventEmitter();
    const flow = open(door, (_, { signal }) => poll(signal));
    const outcome = drain(flow);
    await turn(door.emit('x'));
    door.emit('error', boom);
    flow.close();
    expect(await outcome).toEqual({ items: ['first'], error: boom });
  });
});
