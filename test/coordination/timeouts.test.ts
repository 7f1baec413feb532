import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { Channel, Gate, TimeoutError } from '../../src/index.js';
import { abortListeners, boom } from '../support/loops.js';
import { isPending } from '../support/time.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

/** For each kind of wait: how to make it, how to answer one, and how to fail them all. */
const kinds = {
  read(channel = new Channel()) {
    return {
      wait: (options) => channel.read(options),
      answer: () => channel.tryWrite(1),
      fail: () => channel.fail(boom),
    };
  },
  write(channel = new Channel({ capacity: 0 })) {
    return {
      wait: (options) => channel.write(1, options),
      answer: () => channel.tryRead(),
      fail: () => channel.fail(boom),
    };
  },
  gate(gate = new Gate()) {
    return {
      wait: (options) => gate.wait(options),
      answer: () => gate.open(),
      fail: () => gate.fail(boom),
    };
  },
};

describe.each(Object.entries(kinds))('%s', (_, make) => {
  test('times out alone, and the next in line has its turn', async () => {
    const { wait, answer } = make();
    const { signal } = new AbortController();
    const [first, second] = [wait({ timeout: 100, signal }), wait({ timeout: Infinity })];
    vi.advanceTimersByTime(99);
    expect(await isPending(first)).toBe(true);
    vi.advanceTimersByTime(1);
    await expect(first).rejects.toBeInstanceOf(TimeoutError);
    await expect(first).rejects.toMatchObject({ timeout: 100, option: 'timeout' });
    expect([await isPending(second), abortListeners(signal)]).toEqual([true, 0]);
    answer();
    await second;
  });

  test.each(['answer', 'fail', 'abort'])('leaves no timer after %s', async (way) => {
    const aborter = new AbortController();
    const ways = { ...make(), abort: () => aborter.abort() };
    const waiting = ways.wait({ timeout: 100, signal: aborter.signal });
    expect(vi.getTimerCount()).toBe(1);
    ways[way]();
    expect([vi.getTimerCount(), await isPending(waiting)]).toEqual([0, false]);
  });

  test('shows who waited in the stack of its TimeoutError', async () => {
    const waitInVain = () => make().wait({ timeout: 1 });
    const outcome = waitInVain().catch((error) => error);
    vi.advanceTimersByTime(1);
    expect((await outcome).stack).toMatch(/^TimeoutError: The "timeout" of 1 ms[^]*waitInVain/);
  });

  test.each([-1, NaN, '5', 2 ** 31])('refuses a timeout of %j at the call', (timeout) => {
    expect(() => make().wait({ timeout })).toThrow('"timeout" must be');
  });
});

test('a read that timed out takes nothing, and such a write leaves nothing', async () => {
  const channel = new Channel<string>({ capacity: 1 });
  const read = channel.read({ timeout: 1 });
  vi.advanceTimersByTime(1);
  await channel.write('kept');
  await expect(read).rejects.toBeInstanceOf(TimeoutError);
  const write = channel.write('withdrawn', { timeout: 1 });
  vi.advanceTimersByTime(1);
  expect([channel.tryRead(), channel.tryRead()]).toEqual(['kept', undefined]);
  await expect(write).rejects.toBeInstanceOf(TimeoutError);
});

test('what need not wait succeeds with a timeout of 0', async () => {
  const [channel, gate] = [new Channel<number>(), new Gate<number>()];
  gate.open(2);
  const options = { timeout: 0 };
  const calls = [channel.write(1, options), channel.read(options), gate.wait(options)];
  expect(vi.getTimerCount()).toBe(0);
  expect(await Promise.all(calls)).toEqual([undefined, 1, 2]);
});
