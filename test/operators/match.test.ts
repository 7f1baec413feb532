import { EventEmitter } from 'node:events';
import { expect, test, vi } from 'vitest';
import { from, iterate } from '../../src/index.js';
import { boom, explode, range } from '../support/loops.js';
import { countPromises } from '../support/memory.js';
import { sleep, turn } from '../support/time.js';

test('runs the handlers one at a time, with the arguments of each event', async () => {
  const door = new EventEmitter();
  const log: unknown[] = [];
  const done = iterate(door, ['slow', 'quick'], { doneOn: 'end' }).match({
    slow: async (...args) => log.push(await sleep(5, args)),
    quick: (...args) => log.push(args),
  });
  door.emit('quick');
  door.emit('slow', 1, 2);
  door.emit('quick', 3);
  door.emit('end');
  expect(await done).toBeUndefined();
  expect(log).toEqual([[], [1, 2], [3]]);
});

test('runs no handler inside emit, even when it is called there', async () => {
  const door = new EventEmitter();
  const flow = iterate(door, 'a');
  const a = vi.fn();
  door.once('a', () => flow.match({ a }));
  for (const calls of [0, 1]) {
    door.emit('a');
    expect(a).toHaveBeenCalledTimes(calls);
    await turn();
  }
  expect(a).toHaveBeenCalledTimes(2);
});

test.each([explode, async () => explode()])('a failing handler ends the loop', async (a) => {
  const door = new EventEmitter();
  const done = iterate(door, 'a').match({ a });
  door.emit('a');
  await expect(done).rejects.toBe(boom);
  expect(door.eventNames()).toEqual([]);
});

test.each(['return', 'abort'])('no handler runs after %s', async (way) => {
  const door = new EventEmitter();
  const aborter = new AbortController();
  const flow = iterate(door, 'a', { signal: aborter.signal });
  const a = vi.fn((n) => n === 1 && (way === 'abort' ? aborter.abort() : void flow.return()));
  for (const n of range(5)) door.emit('a', n);
  await flow.match({ a }).catch(() => {});
  expect(a).toHaveBeenCalledTimes(2);
});

test('event names are data', async () => {
  const names = ['constructor', '__proto__', 'toString', Symbol.iterator, 7];
  const seen: unknown[] = [];
  const handlers = Object.fromEntries(names.map((name) => [name, () => seen.push(name)]));
  const events = (list: PropertyKey[]) => from(list.map((event) => ({ event, args: [] })));
  await events(names).match(handlers);
  expect(seen).toEqual(names);
  for (const name of names) {
    await expect(events([name]).match({})).rejects.toThrow(/"handlers\[.*\]" must be a function/);
  }
});

test('handlers may be the methods of an object', async () => {
  class Counter {
    #total = 0;
    add(n: number) {
      this.#total += n;
    }
    static totalOf = (counter: Counter) => counter.#total;
  }
  const counter = new Counter();
  await from([2, 3].map((n) => ({ event: 'add' as const, args: [n] as [number] }))).match(counter);
  expect(Counter.totalOf(counter)).toBe(5);
});

test('synchronous handlers make no promise for each event', async () => {
  const count = (events: number) => {
    const door = new EventEmitter();
    return countPromises(async () => {
      const done = iterate(door, 'a', { doneOn: 'end' }).match({ a: (n) => n });
      await turn();
      for (const n of range(events)) door.emit('a', n);
      door.emit('end');
      await done;
    });
  };
  expect(await count(10_000)).toBeLessThan(40);
});
