import { EventEmitter } from 'node:events';
import { expect, test } from 'vitest';
import { from, iterate, OverflowError, share } from '../../src/index.js';
import { boom, drain, drainArgs, range } from '../support/loops.js';
import { turn } from '../support/time.js';

function counter() {
  const source = {
    given: 0,
    *[Symbol.iterator]() {
      for (;;) yield source.given++;
    },
  };
  return source;
}

test('each loop gets every item, and the same ending', async () => {
  const door = new EventEmitter();
  const shared = share(iterate(door, 'a'));
  const loops = [drainArgs(shared), drainArgs(shared)];
  for (const n of range(100)) door.emit('a', n);
  door.emit('error', boom);
  const whole = { items: range(100), error: boom };
  expect(await Promise.all(loops)).toEqual([whole, whole]);
  expect(await drain(shared)).toEqual({ items: [], error: boom });
});

test.each([
  [0, [3]],
  [2, [1, 2, 3]],
  [Infinity, [0, 1, 2, 3]],
])('with replay %d, a late loop gets %j', async (replay, items) => {
  const door = new EventEmitter();
  const shared = share(iterate(door, 'a', { doneOn: 'end' }), { replay });
  await turn();
  for (const n of range(3)) door.emit('a', n);
  const late = drainArgs(shared);
  door.emit('a', 3);
  door.emit('end');
  expect(await late).toEqual({ items });
  expect(await drainArgs(shared)).toEqual({ items: items.slice(replay === Infinity ? 0 : 1) });
});

test('a source that can wait does so until there is a loop', async () => {
  const shared = share([1, 2]);
  await turn();
  expect(await from(shared).toArray()).toEqual([1, 2]);
});

test('the slowest loop holds the source back, until it leaves', async () => {
  const source = counter();
  const shared = share(source, { highWaterMark: 4 });
  const [slow, quick] = [from(shared), from(shared).take(100).toArray()];
  await turn();
  expect(source.given).toBe(4);
  await slow.return();
  expect(await quick).toEqual(range(100));
});

test.each([
  ['drop-newest', { items: [0, 1] }],
  ['drop-oldest', { items: [98, 99] }],
  ['error', { items: [0, 1], error: expect.any(OverflowError) }],
] as const)(
  'with overflow %s, a slow loop loses and a quick one does not',
  async (overflow, left) => {
    const shared = share(range(100), { maxBuffered: 2, overflow });
    const slow = from(shared);
    expect(await from(shared).toArray()).toEqual(range(100));
    expect(await drain(slow)).toEqual(left);
  },
);

test('a quick loop loses nothing in a burst of events either', async () => {
  const door = new EventEmitter();
  const events = iterate(door, 'a', { doneOn: 'end' });
  const shared = share(events, { maxBuffered: 2, overflow: 'drop-oldest' });
  const [slow, quick] = [from(shared), drainArgs(shared)];
  for (const n of range(100)) door.emit('a', n);
  door.emit('end');
  expect(await quick).toEqual({ items: range(100) });
  expect(await drainArgs(slow)).toEqual({ items: [98, 99] });
});

test('a lone slow loop that may lose gets the latest events', async () => {
  const door = new EventEmitter();
  const slow = from(share(iterate(door, 'a'), { maxBuffered: 2, overflow: 'drop-oldest' }));
  for (const n of range(100)) door.emit('a', n);
  await turn();
  expect(await drainArgs(slow.take(2))).toEqual({ items: [98, 99] });
});

test('one loop leaving or closing does not end the others, and the last releases the source', async () => {
  const door = new EventEmitter();
  const shared = share(iterate(door, 'a'));
  const [left, closed, last] = [from(shared), from(shared), from(shared)];
  door.emit('a', 1);
  await left.return();
  closed.close();
  door.emit('a', 2);
  expect(await drainArgs(closed)).toEqual({ items: [1] });
  expect(await drainArgs(last.take(2))).toEqual({ items: [1, 2] });
  expect(door.eventNames()).toEqual([]);
  expect(await drain(shared)).toEqual({ items: [] });
});

test.each([0, 1])('either signal releases it, with or without a loop', async (which) => {
  const door = new EventEmitter();
  const aborters = [new AbortController(), new AbortController()];
  const [inner, outer] = aborters.map(({ signal }) => ({ signal }));
  const shared = share(iterate(door, 'a', inner), outer);
  aborters[which].abort(boom);
  expect(door.eventNames()).toEqual([]);
  expect(await drain(shared)).toEqual({ items: [], error: boom });
});

test('refuses bad arguments, and leaves the source usable', async () => {
  const flow = from([1]);
  expect(() => share(5 as never)).toThrow('"source" must be');
  expect(() => share(flow, { replay: -1 })).toThrow(RangeError);
  expect(() => share(flow, { lowWaterMark: 99 })).toThrow(RangeError);
  expect(await flow.toArray()).toEqual([1]);
});
