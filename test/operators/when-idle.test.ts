import { EventEmitter } from 'node:events';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { from, iterate, share } from '../../src/index.js';
import { boom, drain, explode } from '../support/loops.js';
import { deferred, isPending, turn } from '../support/time.js';

let door;
const values = () => iterate(door, 'x', { doneOn: 'end' }).payloads();
const pass = (ms) => vi.advanceTimersByTimeAsync(ms);
const beat = () => 'beat';

beforeEach(() => {
  door = new EventEmitter();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
});
afterEach(() => {
  expect([vi.getTimerCount(), door.eventNames()]).toEqual([0, []]);
  vi.useRealTimers();
});

test.each([beat, async () => beat()])(
  'beats whenever the reader has waited, and ends with its source',
  async (callback) => {
    const all = values().whenIdle(100, callback).toArray();
    await pass(250);
    door.emit('x', 1);
    await pass(99);
    door.emit('x', 2);
    await pass(100);
    door.emit('end');
    expect(await all).toEqual(['beat', 'beat', 1, 2, 'beat']);
  },
);

test('does not time a reader that is busy, and piles up nothing', async () => {
  const callback = vi.fn(beat);
  const flow = values().whenIdle(100, callback);
  await pass(1000);
  const first = flow.read();
  await pass(1000);
  const second = flow.read();
  await pass(99);
  expect([await first, await isPending(second), callback.mock.calls.length]).toEqual([
    'beat',
    true,
    1,
  ]);
  door.emit('x', 1);
  expect(await second).toBe(1);
  await flow.return();
});

test('items that are filtered out before it do not put the beat off', async () => {
  const read = values()
    .filter(() => false)
    .whenIdle(100, beat)
    .take(1)
    .toArray();
  for (const n of [1, 2, 3, 4]) await pass(25, door.emit('x', n));
  expect(await isPending(read)).toBe(false);
});

test('a slow callback holds no item back, is not called again, and is dropped at the end', async () => {
  const answer = deferred();
  const callback = vi.fn(() => answer.promise);
  const all = values().whenIdle(100, callback).toArray();
  await pass(500);
  await pass(500, door.emit('x', 1));
  door.emit('end');
  answer.reject(boom);
  expect([await all, callback.mock.calls.length]).toEqual([[1], 1]);
});

test.each([explode, async () => explode()])(
  'a failure of the callback ends the loop',
  async (callback) => {
    const outcome = drain(values().whenIdle(100, callback));
    await pass(100);
    expect(await outcome).toEqual({ items: [], error: boom });
  },
);

test('a loop that joins a share gets the beats', async () => {
  const shared = share(values().whenIdle(100, beat));
  await turn(door.emit('x', 'old'));
  const late = from(shared).take(1).toArray();
  await pass(100);
  expect(await late).toEqual(['beat']);
});

test('bad arguments throw at the call', () => {
  expect(() => from([]).whenIdle(-1, beat)).toThrow(RangeError);
  expect(() => from([]).whenIdle(1, 'beat')).toThrow('"callback" must be');
});
