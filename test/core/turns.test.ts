// A source that never makes its reader wait lets the flow's timers and signals work.
import { EventEmitter } from 'node:events';
import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  Channel,
  flatMapConcurrent,
  from,
  iterate,
  mapConcurrent,
  merge,
  share,
  subscribe,
  TimeoutError,
} from '../../src/index.js';
import { drain, range } from '../support/loops.js';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

/** As good as endless. It throws in the end, in place of freezing the test. */
function* endless() {
  for (let n = 0, end = performance.now() + 10_000; performance.now() < end; n++) yield n;
  throw new Error('starved');
}
async function* asyncNumbers() {
  yield* endless();
}
/** It fills its queue at each `resume`, with no wait. */
function pausable() {
  const numbers = endless();
  let push;
  const resume = () => range(8).forEach(() => push(numbers.next().value));
  const options = { backpressure: { pause() {}, resume }, highWaterMark: 8 };
  return subscribe((sink) => ((push = sink.push), resume()), options);
}
const soon = () => AbortSignal.timeout(5);
const one = (options?) => subscribe(({ push }) => push(0), options);

// The number of items depends on the speed of the machine. How the loop ends does not.
const endsQuietly = { items: expect.any(Array) };
const isAborted = {
  items: expect.any(Array),
  error: expect.toSatisfy(
    (error) => error instanceof DOMException && error.name === 'TimeoutError',
  ),
};
const timesOut = { items: expect.any(Array), error: expect.any(TimeoutError) };

describe.each([
  ['a generator', endless],
  ['an async generator', asyncNumbers],
  ['a source that can be paused', pausable],
  [
    'a channel',
    () => {
      const channel = new Channel();
      const numbers = endless();
      channel.tryWrite(numbers.next().value);
      return from(channel).map((n) => (channel.tryWrite(numbers.next().value), n));
    },
  ],
])('over %s', (_, open) => {
  test.each([
    ['takeUntil', () => from(open()).takeUntil(soon()), endsQuietly],
    [
      'takeUntil after a filter',
      () =>
        from(open())
          .filter(() => false)
          .takeUntil(soon()),
      { items: [] },
    ],
    ['takeUntil on a share', () => from(share(open())).takeUntil(soon()), endsQuietly],
    ['the signal of a share', () => share(open(), { signal: soon() }), isAborted],
    [
      'the signal of mapConcurrent',
      () => mapConcurrent(open(), (n) => n, { concurrency: 4, signal: soon() }),
      isAborted,
    ],
    ["an outer source's signal", () => one({ signal: soon() }).flatMap(open), isAborted],
    [
      "a sibling's timeout",
      () =>
        merge(
          open(),
          subscribe(() => {}, { firstEventTimeout: 5 }),
        ),
      timesOut,
    ],
    [
      'takeUntil after flatMapConcurrent',
      () => flatMapConcurrent(one(), () => from(open()), { concurrency: 1 }).takeUntil(soon()),
      endsQuietly,
    ],
  ])('%s ends the loop', async (_, loop, expected) => {
    const outcome = await drain(loop());
    expect(outcome).toEqual(expected);
    expect(outcome.items).toEqual(range(outcome.items.length));
  });

  test('batch yields what came within its time', async () => {
    const batches = await from(open()).batch({ size: Infinity, within: 5 }).take(1).toArray();
    expect(batches).toEqual([expect.arrayContaining([0])]);
    expect(batches[0]).toEqual(range(batches[0].length));
  });
});

test('many short inner sources add up', async () => {
  const door = new EventEmitter();
  const numbers = endless();
  const flow = iterate(door, 'x', { signal: soon() }).flatMap(() => [numbers.next().value]);
  door.emit('x');
  await expect(flow.forEach(() => door.emit('x'))).rejects.toMatchObject({ name: 'TimeoutError' });
});

/** How many items come before the event loop turns, if the clock moves by `ms` for each. */
async function readBeforeTurn(flow, ms) {
  let [time, count, hasTurned] = [0, 0, false];
  vi.spyOn(performance, 'now').mockImplementation(() => time);
  setImmediate(() => (hasTurned = true));
  await flow.forEach(() => ((time += ms), hasTurned || count++));
  return count;
}
const limited = () => from(range(5000)).takeUntil(new AbortController().signal);

test('turns go by time, and by count where the clock stands still', async () => {
  expect(await readBeforeTurn(limited(), 1)).toBe(11);
  expect(await readBeforeTurn(limited(), 50)).toBe(4);
  expect(await readBeforeTurn(limited(), 0)).toBeCloseTo(1000, -1);
});

test('a flow with no timer or signal gives no turn, and reads no clock', async () => {
  expect(await readBeforeTurn(from(range(5000)).map(String), 50)).toBe(5000);
  expect(performance.now).not.toHaveBeenCalled();
});

test('under fake timers, a long source finishes with no timer run', async () => {
  vi.useFakeTimers();
  const long = from(range(60_000)).takeUntil(new AbortController().signal);
  expect(await long.toArray()).toHaveLength(60_000);
});

test('a fake clock does not jump in the middle of a source that is ready', async () => {
  vi.useFakeTimers();
  const batches = merge(
    range(2500),
    subscribe(() => {}),
  ).batch({ within: 100 });
  const first = batches.take(1).toArray();
  await vi.advanceTimersByTimeAsync(100);
  expect((await first)[0]).toHaveLength(2500);
});

test('a turn of the event loop does not split a batch of items that are ready', async () => {
  const silent = subscribe(() => {});
  const batches = merge(limited(), silent).batch({ size: 9999, within: 0 });
  expect(await batches.take(1).toArray()).toEqual([range(5000)]);
});
