// debounce, throttle, the Latest methods and takeUntil. test/properties/time.test.ts has the timelines.
import { EventEmitter } from 'node:events';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { from, iterate, subscribe } from '../../src/index.js';
import { boom, DONE, drain, explode, range } from '../support/loops.js';
import { liveBytes } from '../support/memory.js';
import { deferred, never, turn } from '../support/time.js';

let door;
const values = () => iterate(door, 'x', { doneOn: 'end' }).map(({ args }) => args[0]);
const emit = (...all) => all.forEach((value) => door.emit('x', value));
const pass = (ms) => vi.advanceTimersByTimeAsync(ms);

beforeEach(() => {
  door = new EventEmitter();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
});
afterEach(() => void vi.useRealTimers());

const operators = {
  debounce: (flow) => flow.debounce(10),
  throttle: (flow) => flow.throttle(10),
  mapLatest: (flow) => flow.mapLatest(async (value) => value),
  flatMapLatest: (flow) => flow.flatMapLatest((value) => [value]),
};

describe.each(Object.entries(operators))('%s', (_, apply) => {
  test('gives a slow reader only the latest item', async () => {
    const flow = apply(values());
    for (const n of range(5)) await pass(20, emit(n));
    door.emit('end');
    expect(await flow.toArray()).toEqual([4]);
  });

  test('does not freeze the process on a source that never ends or waits', async () => {
    const flow = apply(from({ [Symbol.iterator]: () => ({ next: () => ({ value: 1 }) }) }));
    const all = flow.forEach(() => {});
    await turn();
    await flow.return();
    await all;
    expect(vi.getTimerCount()).toBe(0);
  });

  test('keeps its memory flat over a million items', async () => {
    const flow = apply(values());
    const send = async (thousands) => {
      for (let left = thousands; left > 0; left--)
        await turn(emit(...range(1000).map((n) => ({ n }))));
      return liveBytes();
    };
    const before = await send(20);
    expect((await send(1000)) - before).toBeLessThan(2e6);
    await flow.return();
  }, 120_000);
});

test('debounce does not fire halfway through a backlog that it reads in stretches', async () => {
  vi.useRealTimers();
  expect(await from(range(20_000)).debounce(0).toArray()).toEqual([19_999]);
});

test('debounce gives an item every maxWait under items that never stop', async () => {
  const seen = [];
  const done = values()
    .debounce(30, { maxWait: 50 })
    .forEach((n) => seen.push(n));
  for (const n of range(7)) await pass(20, emit(n));
  expect(seen).toEqual([2, 5]);
  await pass(10);
  expect([seen, vi.getTimerCount()]).toEqual([[2, 5, 6], 0]);
  door.emit('end');
  await done;
  expect(() => from([]).debounce(1, { maxWait: -1 })).toThrow('"maxWait" must be');
});

test('throttle gives the first item of a burst to a waiting reader, and then the last', async () => {
  expect(await from([1, 2, 3]).throttle(10).toArray()).toEqual([1, 3]);
});

describe('mapLatest', () => {
  test('aborts the older call, drops its failure, and lets the last finish', async () => {
    const calls = [];
    const outcome = drain(
      values().mapLatest(
        (_, context) => calls[calls.push({ ...context, ...deferred() }) - 1].promise,
      ),
    );
    emit('old', 'new');
    door.emit('error', boom);
    await turn();
    calls[0].reject(new Error('dropped'));
    calls[1].resolve('answer');
    expect(await outcome).toEqual({ items: ['answer'], error: boom });
    expect(calls.map(({ index, signal }) => [index, signal.aborted])).toEqual([
      [0, true],
      [1, false],
    ]);
  });

  test('aborts a result that is replaced or left unread', async () => {
    const signals = [];
    const flow = values().mapLatest((_, { signal }) => signals.push(signal));
    for (const n of range(2)) await turn(emit(n));
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
    await flow.return();
    expect(signals[1].aborted).toBe(true);
  });
});

test.each([
  ['mapLatest', explode],
  ['flatMapLatest', explode],
  ['flatMapLatest', async () => explode()],
])('a failure of the latest call of %s releases the source at once', async (method, callback) => {
  const flow = values()[method](callback);
  await turn(emit(1));
  expect(door.eventNames()).toEqual([]);
  expect(await drain(flow)).toEqual({ items: [], error: boom });
});

describe('flatMapLatest', () => {
  test('releases a silent older source at once, while the reader is busy', async () => {
    const rooms = [new EventEmitter(), new EventEmitter()];
    const signals = [];
    const flow = values().flatMapLatest(
      (room, { signal }) => (signals.push(signal), iterate(room, 'said')),
    );
    for (const room of rooms) await turn(emit(room));
    expect(rooms.map((room) => room.listenerCount('said'))).toEqual([0, 1]);
    expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
    rooms[1].emit('said', 'hi');
    door.emit('error', boom);
    expect(await drain(flow)).toEqual({ items: [{ event: 'said', args: ['hi'] }], error: boom });
  });

  test('hears a newer item while it gives a synchronous iterable that never ends', async () => {
    const found = values()
      .flatMapLatest((items) => items)
      .find((item) => item === 'newer');
    emit({ [Symbol.iterator]: () => ({ next: () => ({ value: 'older' }) }) });
    await turn();
    emit(['newer']);
    expect(await found).toBe('newer');
  });

  test('releases an iterable that arrives after a newer item', async () => {
    const [late, cleanup] = [deferred(), vi.fn()];
    const all = from([late.promise].map((promise) => ({ promise })).concat({ promise: [2] }))
      .flatMapLatest(({ promise }) => promise)
      .toArray();
    expect(await all).toEqual([2]);
    late.resolve(subscribe(() => cleanup));
    await turn();
    expect(cleanup).toHaveBeenCalledOnce();
  });
});

describe('takeUntil', () => {
  test('stops the intake at the abort, and gives what was received', async () => {
    const aborter = new AbortController();
    const flow = values().takeUntil(aborter.signal);
    emit(1, 2);
    aborter.abort();
    expect(door.eventNames()).toEqual([]);
    expect(await drain(flow)).toEqual({ items: [1, 2] });
    expect(await values().takeUntil(aborter.signal).next()).toEqual(DONE);
  });

  test.each([
    ['resolve', undefined],
    ['reject', boom],
  ])('ends when a promise is told to %s', async (how, error) => {
    const trigger = deferred();
    const flows = [values().takeUntil(trigger.promise), values().takeUntil(trigger.promise)];
    emit(1);
    trigger[how](boom);
    expect(await Promise.all(flows.map(drain))).toEqual(flows.map(() => ({ items: [1], error })));
  });

  test('ends a synchronous source that never would', async () => {
    const endless = from({ [Symbol.iterator]: () => ({ next: () => ({ value: 1 }) }) });
    expect(await endless.takeUntil(turn()).every((value) => value === 1)).toBe(true);
  });

  test('leaves nothing on a long-lived promise', async () => {
    const shutdown = never();
    const run = async () => {
      for (let left = 20_000; left > 0; left--) await from([1]).takeUntil(shutdown).toArray();
      return liveBytes();
    };
    const before = await run();
    expect((await run()) - before).toBeLessThan(5e5);
  });
});

test('bad arguments throw at the call, and leave the flow usable', async () => {
  const flow = from([1]);
  expect(() => flow.debounce(-1)).toThrow(RangeError);
  expect(() => flow.throttle('5')).toThrow(TypeError);
  expect(() => flow.mapLatest()).toThrow('"callback" must be');
  expect(() => flow.flatMapLatest(null)).toThrow('"callback" must be');
  expect(() => flow.takeUntil(new AbortController())).toThrow('an AbortSignal or a promise');
  expect(await flow.toArray()).toEqual([1]);
});
