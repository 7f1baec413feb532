import { EventEmitter } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { from, iterate, subscribe, type Flow } from '../../src/index.js';
import { boom, DONE, drain, explode, range } from '../support/loops.js';
import { countPromises, liveBytes } from '../support/memory.js';
import { deferred, sleep, turn } from '../support/time.js';

function numbers(count: number) {
  const door = new EventEmitter();
  const flow = iterate(door, 'n').map(({ args }) => args[0] as number);
  for (const n of range(count)) door.emit('n', n);
  return { door, flow, isListening: () => door.listenerCount('n') > 0 };
}

test('callbacks get the value and its index, and nothing else', async () => {
  const callback = vi.fn(() => true);
  await from(['a', 'b']).filter(callback).toArray();
  expect(callback.mock.calls).toEqual([
    ['a', 0],
    ['b', 1],
  ]);
});

test('async callbacks run one at a time, however many reads wait', async () => {
  const log: string[] = [];
  const flow = from([2, 1]).map(async (ms) => {
    log.push(`start ${ms}`);
    await sleep(ms);
    log.push(`end ${ms}`);
  });
  await Promise.all([flow.next(), flow.next()]);
  expect(log).toEqual(['start 2', 'end 2', 'start 1', 'end 1']);
});

test('the flow in the middle of a chain can still be read, and left', async () => {
  const { flow, isListening } = numbers(4);
  const middle = flow.map((n, index) => n + index);
  const outer = middle.map(async (n) => `#${n}`).filter(Boolean);
  const got = [await outer.next(), await middle.next(), await middle.map(String).next()];
  expect(got.map(({ value }) => value)).toEqual(['#0', 2, '4']);
  await middle.return();
  expect([await outer.next(), isListening()]).toEqual([DONE, false]);
});

test('a thenable that is a function is awaited, as `await` would', async () => {
  const no = Object.assign(() => {}, {
    then: (resolve: (value: boolean) => void) => resolve(false),
  });
  expect(
    await from([1])
      .filter(() => no)
      .toArray(),
  ).toEqual([]);
});

test('take releases the source with its last item, and take(0) at the call', async () => {
  const { flow, isListening } = numbers(5);
  const two = flow.take(2);
  await two.next();
  expect(isListening()).toBe(true);
  expect((await two.next()).value).toBe(1);
  expect(isListening()).toBe(false);

  const none = numbers(5);
  const empty = none.flow.take(0);
  expect(none.isListening()).toBe(false);
  expect(await empty.next()).toEqual(DONE);
});

test('a failure of the teardown that take began still reaches the reader', async () => {
  const flow = subscribe<number>(({ push }) => (push(1), async () => explode()));
  expect(await drain(flow.take(1))).toEqual({ items: [1], error: boom });
});

test.each<[string, (flow: Flow<number>) => Promise<unknown>, unknown]>([
  ['some', (flow) => flow.some((n) => n === 2), true],
  ['every', (flow) => flow.every(async (n) => n < 2), false],
  ['find', (flow) => flow.find((n) => n < 1), 0],
  ['takeWhile', (flow) => flow.takeWhile((n) => n < 2).toArray(), [0, 1]],
])('an early answer of %s releases the source', async (_, ask, answer) => {
  const { flow, isListening } = numbers(5);
  expect(await ask(flow)).toEqual(answer);
  expect(isListening()).toBe(false);
});

test('an empty flow gives the answers of an empty array', async () => {
  const none = () => from<number>([]);
  const answers = [none().some(explode), none().every(explode), none().find(explode)];
  expect(await Promise.all(answers)).toEqual([false, true, undefined]);
  expect(await none().reduce(explode, undefined)).toBeUndefined();
  await expect(none().reduce(explode)).rejects.toThrow('"initial" must be given');
});

test('reduce starts from the first item, or from the initial value', async () => {
  const join = async (total: string, word: string, index: number) => `${total} ${index}${word}`;
  expect(await from(['a', 'b']).reduce(join)).toBe('a 1b');
  expect(await from(['a', 'b']).reduce(join, '>')).toBe('> 0a 1b');
});

test("a callback's error outranks one from the teardown", async () => {
  const flow = subscribe(({ push }) => (push(1), () => Promise.reject(new Error('teardown'))));
  await expect(flow.forEach(explode)).rejects.toBe(boom);
});

test('return resolves with the value that it was given', async () => {
  expect(await from([1]).return(Promise.resolve(7) as never)).toEqual({ value: 7, done: true });
});

describe('flatMap', () => {
  test('takes arrays, promises of them, generators and flows', async () => {
    async function* pair() {
      yield* ['c', 'd'];
    }
    const inners = [
      () => ['a'],
      async () => [Promise.resolve('b')],
      pair,
      () => [],
      () => from('e'),
    ];
    const flat = from(inners).flatMap((make) => make());
    expect((await flat.toArray()).join('')).toBe('abcde');
  });

  test.each(['text', 5, undefined])('refuses %j from its callback', async (result) => {
    const { flow, isListening } = numbers(1);
    const read = flow.flatMap(() => result as never).next();
    await expect(read).rejects.toThrow('"callback()" must be an iterable');
    expect(isListening()).toBe(false);
  });

  test.each(['return', 'close'] as const)('%s reaches the inner flow', async (leave) => {
    const inner = numbers(1);
    const flat = from([0]).flatMap(() => inner.flow);
    await flat.next();
    await flat[leave]();
    expect(inner.isListening()).toBe(false);
  });

  test.each(['return', 'close'] as const)('%s reaches a flow that comes later', async (leave) => {
    const inner = numbers(0);
    const later = deferred<Flow<number>>();
    const flat = from([0]).flatMap(() => later.promise);
    const read = flat.next();
    await flat[leave]();
    later.resolve(inner.flow);
    await turn();
    expect([await read, inner.isListening()]).toEqual([DONE, false]);
  });
});

describe('cost', () => {
  test('synchronous stages make no promise each', async () => {
    const count = (stages: number) => {
      let flow = from(range(1000));
      while (stages--) flow = flow.map((n) => n + 1).filter(Boolean);
      return countPromises(() => drain(flow));
    };
    expect((await count(10)) - (await count(0))).toBeLessThan(20);
  });

  test.each([
    ['a filter', () => false],
    ['an async filter', async () => false],
  ])('memory does not grow with the items that %s skips', async (_, predicate) => {
    const door = new EventEmitter();
    const flow = iterate(door, 'n').filter(predicate);
    const read = flow.next();
    const skip = async (thousands: number) => {
      for (; thousands > 0; thousands--) {
        for (const n of range(1000)) await door.emit('n', n);
        await turn();
      }
      return liveBytes();
    };
    const before = await skip(20);
    expect((await skip(200)) - before).toBeLessThan(500_000);
    await flow.return();
    await read;
  });
});

test.each<[keyof Flow<number>, unknown, ErrorConstructor, string]>([
  ['take', -1, RangeError, '"count" must be an integer of at least 0; received -1'],
  ['take', undefined, TypeError, '"count"'],
  ['drop', NaN, RangeError, '"count"'],
  ['batch', { size: 0 }, RangeError, '"size" must be an integer of at least 1; received 0'],
  ['batch', {}, TypeError, '"size"'],
  ['batch', 5, TypeError, '"options" must be an object'],
  ['batch', { size: 1, within: -1 }, RangeError, '"within"'],
  ['batch', { size: 1, witin: 1 }, TypeError, '"witin" is not an option'],
  ['match', undefined, TypeError, '"handlers" must be an object'],
  ['match', { a: 5 }, TypeError, '"handlers["a"]" must be a function; received 5'],
  ...(['map', 'filter', 'takeWhile', 'flatMap', 'forEach', 'reduce', 'some', 'every', 'find'].map(
    (method) => [method, 'f', TypeError, '"callback" must be a function; received "f"'],
  ) as never[]),
])('%s(%j) fails at the call, and leaves the flow usable', async (method, bad, Kind, message) => {
  const flow = from([1, 2]);
  const call = () => (flow[method] as (argument: unknown) => unknown)(bad);
  expect(call).toThrow(Kind);
  expect(call).toThrow(message);
  expect(await flow.toArray()).toEqual([1, 2]);
});
