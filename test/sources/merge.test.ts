import { EventEmitter } from 'node:events';
import { describe, expect, test } from 'vitest';
import { concat, from, iterate, merge } from '../../src/index.js';
import { abortListeners, boom, drain, drainArgs, range } from '../support/loops.js';
import { isPending, turn } from '../support/time.js';

test('gives items as they come, and ends when all the sources have', async () => {
  const door = new EventEmitter();
  const open = (name: string) => iterate(door, name, { doneOn: `${name} end` });
  const outcome = drainArgs(merge(open('a'), open('b')));
  for (const name of ['b', 'b', 'a', 'a end', 'b']) {
    door.emit(name, name);
    await turn();
  }
  expect(await isPending(outcome)).toBe(true);
  door.emit('b end');
  expect(await outcome).toEqual({ items: ['b', 'b', 'a', 'b'] });
});

test('an endless source does not starve the others', async () => {
  function* endless() {
    for (;;) yield 'x';
  }
  expect(
    await merge(endless(), [Promise.resolve('late')])
      .map(async (item) => item)
      .find((item) => item !== 'x'),
  ).toBe('late');
  expect(await merge(endless(), ['a', 'b']).take(5).toArray()).toEqual([...'xaxbx']);
});

test('an object of sources gives tagged items', async () => {
  const key = Symbol();
  expect(await merge({ a: [1], subscribe: ['x'], [key]: [true] }).toArray()).toEqual([
    { source: 'a', value: 1 },
    { source: 'subscribe', value: 'x' },
    { source: key, value: true },
  ]);
});

test('nothing, one source and many sources all work', async () => {
  expect([await merge().toArray(), await merge({}).toArray()]).toEqual([[], []]);
  expect(await merge([1, 2]).toArray()).toEqual([1, 2]);
  expect(await merge(...range(5000).map((n) => [n])).toArray()).toEqual(range(5000));
});

test('one failure releases the rest, after what they had received', async () => {
  const [failing, other] = [new EventEmitter(), new EventEmitter()];
  const flow = merge(iterate(failing, 'a'), iterate(other, 'a'));
  [1, 2].forEach((n) => other.emit('a', n));
  failing.emit('error', boom);
  expect(await drainArgs(flow)).toEqual({ items: [1, 2], error: boom });
  expect(other.eventNames()).toEqual([]);
});

test("a source's signal aborts the whole, but only until that source has ended", async () => {
  const door = new EventEmitter();
  const [early, late] = [new AbortController(), new AbortController()];
  const outcome = drain(
    merge(
      iterate(door, 'a', { doneOn: 'end', signal: early.signal }),
      iterate(door, 'b', { signal: late.signal }),
      iterate(door, 'c'),
    ),
  );
  door.emit('end');
  await turn();
  expect(abortListeners(early.signal)).toBe(0);
  early.abort();
  expect(await isPending(outcome)).toBe(true);
  late.abort(boom);
  expect(door.eventNames()).toEqual([]);
  expect((await outcome).error).toBe(boom);
});

test('a bad source fails at the call, and leaves the others usable', async () => {
  const flow = from([1]);
  expect(() => merge(flow, 5 as never)).toThrow('"sources[1]" must be an iterable');
  expect(() => merge({ flow, other: null as never })).toThrow('"sources[other]" must be');
  expect(() => merge(Promise.resolve([]) as never)).toThrow('"sources[0]" must be');
  expect(() => merge(new EventEmitter() as never)).toThrow('must be an iterable');

  const [free, locked] = [new ReadableStream(), new ReadableStream()];
  locked.getReader();
  expect(() => merge(flow, free, locked)).toThrow(/locked/);
  expect(free.locked).toBe(false);
  expect(await flow.toArray()).toEqual([1]);
});

describe.each([merge, concat])('a wide %o of sources that have ended', (combine) => {
  const ended = (signal) => {
    const job = new EventEmitter();
    const flow = iterate(job, 'log', { signal, doneOn: 'end' });
    return { flow, finish: () => ['log', 'log', 'end'].forEach((name) => job.emit(name)) };
  };
  const open = (signals) => {
    const jobs = signals.map(ended);
    const all = combine(...jobs.map(({ flow }) => flow));
    jobs.forEach(({ finish }) => finish());
    return all;
  };

  test.each([1, 300])(
    'checks its %d signals a fixed number of times for an item',
    async (count) => {
      let checks = 0;
      const signals = range(count).map(() =>
        Object.defineProperty(new AbortController().signal, 'aborted', {
          get: () => (checks++, false),
        }),
      );
      expect(await open(range(300).map((n) => signals[n % count])).toArray()).toHaveLength(600);
      expect(checks / 600).toBeLessThan(30);
      expect(signals.filter(abortListeners)).toEqual([]);
    },
  );

  test.each([3, 300])('of %d, one abort is noticed at the next read', async (count) => {
    const aborters = range(count).map(() => new AbortController());
    const all = concat(open(aborters.map(({ signal }) => signal)), []);
    await all.next();
    aborters.at(-1).abort(boom);
    await expect(all.next()).rejects.toBe(boom);
  });

  test('the abort of a source that has been read to its end is ignored', async () => {
    const aborters = range(300).map(() => new AbortController());
    const all = open(aborters.map(({ signal }) => signal));
    for (let left = 590; left > 0; left--) await all.next();
    aborters[0].abort(boom);
    expect(await all.toArray()).toHaveLength(10);
  });
});
