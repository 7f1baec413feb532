// A light loop as a source of the main entry. `rules.test.ts` runs the general rules on it.
import { EventEmitter } from 'node:events';
import { beforeEach, expect, test } from 'vitest';
import { concat, flatMapConcurrent, from, merge, share, type Flow } from '../../src/index.js';
import { iterate, subscribe } from '../../src/light.js';
import { DONE } from '../support/loops.js';
import { isPending, never, turn } from '../support/time.js';

let door: EventEmitter;
beforeEach(() => void (door = new EventEmitter()));

const numbers = () => iterate(door, 'data', { doneOn: 'end' }).payloads();
const emit = (...values: number[]) => values.forEach((value) => door.emit('data', value));

test('the loop can still be read after a flow has read from it', async () => {
  const loop = numbers();
  await expect(from(loop).read({ timeout: 1 })).rejects.toMatchObject({ name: 'TimeoutError' });
  emit(1, 2, 3);
  expect(await from(loop).read({ timeout: 0 })).toBe(1);
  expect((await loop.next()).value).toBe(2);
  door.emit('end');
  expect(await from(loop).toArray()).toEqual([3]);
});

test.each(['close', 'return'])("the loop's own %s ends a waiting flow", async (way) => {
  const loop = numbers();
  const read = from(loop).next();
  await loop[way]();
  expect(await read).toEqual(DONE);
});

test('a loop that had ended before the call still delivers its items', async () => {
  const loop = numbers();
  emit(1, 2);
  door.emit('end');
  expect(await concat(loop, [3]).toArray()).toEqual([1, 2, 3]);
});

test('on a share, an event belongs to the loops that there were when it was emitted', async () => {
  const shared = share(numbers(), { highWaterMark: 1 });
  const [slow, closing] = [from(shared), from(shared)];
  await turn();
  emit(1, 2, 3, 4);
  const joiner = from(shared);
  closing.close();
  emit(5);
  door.emit('end');
  expect(await Promise.all([slow, closing, joiner].map((flow) => flow.toArray()))).toEqual([
    [1, 2, 3, 4, 5],
    [1, 2, 3, 4],
    [5],
  ]);
});

test('a loop stays usable if another source of a merge cannot be opened', async () => {
  const [loop, locked] = [numbers(), new ReadableStream()];
  locked.getReader();
  expect(() => merge(loop, locked)).toThrow(TypeError);
  emit(1);
  expect((await loop.next()).value).toBe(1);
});

test.each<[string, (flow: Flow<unknown>, callback: () => AsyncIterable<number>) => Flow<number>]>([
  ['flatMap', (flow, callback) => flow.flatMap(callback)],
  ['flatMapLatest', (flow, callback) => flow.flatMapLatest(callback)],
  ['flatMapConcurrent', (flow, callback) => flatMapConcurrent(flow, callback, { concurrency: 1 })],
])('an inner loop of %s is closed with the flow, and delivers its items', async (_, flatten) => {
  const flow = flatten(from([0]), numbers);
  const all = flow.toArray();
  await turn();
  emit(1, 2);
  flow.close();
  expect(door.eventNames()).toEqual([]);
  expect(await all).toEqual([1, 2]);
});

test.each(['return', 'close'])(
  'an inner from(loop) closes before the outer, at %s',
  async (way) => {
    const closed: string[] = [];
    const source = (cleanup: () => unknown) => from(subscribe(({ push }) => (push(0), cleanup)));
    const flow = source(() => closed.push('connection')).flatMap(() =>
      source(() => turn().then(() => closed.push('cursor'))),
    );
    await flow.next();
    await flow[way]();
    await flow.toArray();
    expect(closed).toEqual(['cursor', 'connection']);
  },
);

test('an inner setup that never finishes does not delay the exit', async () => {
  const flow = from([0]).flatMap(() => from(subscribe(never)));
  void flow.next();
  await turn();
  expect(await isPending(flow.return())).toBe(false);
});
