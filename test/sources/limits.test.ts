// The options of `from`.
import { Subject } from 'rxjs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Channel, flatMapConcurrent, from, mapConcurrent } from '../../src/index.js';
import { abortListeners, boom, drain } from '../support/loops.js';
import { isPending, turn } from '../support/time.js';

const pass = (ms) => vi.advanceTimersByTimeAsync(ms);
beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => {
  expect(vi.getTimerCount()).toBe(0);
  vi.useRealTimers();
});

function webStream() {
  let [controller, isOpen] = [undefined, true];
  const source = new ReadableStream({
    start: (given) => (controller = given),
    cancel: () => void (isOpen = false),
  });
  return { source, push: (item) => controller.enqueue(item), isOpen: () => isOpen };
}
function subject() {
  const source = new Subject();
  return { source, push: (item) => source.next(item), isOpen: () => source.observed };
}

describe.each([webStream, subject])('on a %o', (make) => {
  test('the first item has its own limit', async () => {
    const { source, isOpen } = make();
    const outcome = drain(from(source, { firstEventTimeout: 100, idleTimeout: 1 }));
    await pass(99);
    expect(await isPending(outcome)).toBe(true);
    await pass(1);
    expect((await outcome).error).toMatchObject({ option: 'firstEventTimeout', timeout: 100 });
    expect(isOpen()).toBe(false);
  });

  test('each later item has the other', async () => {
    const { source, push, isOpen } = make();
    const outcome = drain(from(source, { idleTimeout: 100 }));
    for (const ms of [500, 99, 99]) push((await pass(ms), ms));
    await pass(100);
    expect(await outcome).toMatchObject({ items: [500, 99, 99], error: { option: 'idleTimeout' } });
    expect(isOpen()).toBe(false);
  });

  test('a slow reader sets off neither', async () => {
    const { source, push } = make();
    const flow = from(source, { firstEventTimeout: 100, idleTimeout: 100 });
    for (let n = 0; n < 9; n++) await pass(50, push(n));
    expect(await flow.take(3).toArray()).toEqual([0, 1, 2]);
  });

  test.each(['before', 'after'])('an abort %s the call releases it', async (when) => {
    const { source, isOpen } = make();
    const aborter = new AbortController();
    if (when === 'before') aborter.abort(boom);
    const flow = from(source, { signal: aborter.signal });
    aborter.abort(boom);
    await turn();
    expect([isOpen(), abortListeners(aborter.signal)]).toEqual([false, 0]);
    expect(await drain(flow)).toEqual({ items: [], error: boom });
  });
});

test('an item that comes for a withdrawn read stops the clock', async () => {
  const channel = new Channel();
  const flow = from(channel, { firstEventTimeout: 100 });
  const withdrawn = flow.read({ timeout: 10 }).catch(() => {});
  await pass(50);
  await channel.write(await withdrawn);
  await pass(500);
  expect(await flow.take(1).toArray()).toEqual([undefined]);
});

test('from is still a callback', async () => {
  const lists = [[1], [2]];
  const flows = [
    from(lists.map(from)).flatMap((flow) => flow),
    from(lists).flatMap(from),
    from(lists).flatMap((list) => from(list, 'a key', { 'a key': list })),
    flatMapConcurrent(lists, from, { concurrency: 1 }),
    mapConcurrent(lists, from, { concurrency: 1 }).flatMap((flow) => flow),
  ];
  expect(await Promise.all(flows.map((flow) => flow.toArray()))).toEqual(flows.map(() => [1, 2]));
});

test('bad options throw at the call, before the source is touched', () => {
  const stream = new ReadableStream();
  expect(() => from(stream, { idleTimeout: -1 })).toThrow(RangeError);
  expect(() => from(stream, { timeout: 1 })).toThrow('is not an option');
  expect(() => from(stream, null)).toThrow('"options" must be');
  expect(stream.locked).toBe(false);
});
