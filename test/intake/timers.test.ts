import { EventEmitter } from 'node:events';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { iterate, TimeoutError } from '../../src/index.js';
import { drainArgs, range } from '../support/loops.js';
import { runModule } from '../support/process.js';

describe('timeouts', () => {
  let door: EventEmitter;
  const isListening = () => door.listenerCount('a') > 0;

  beforeEach(() => {
    door = new EventEmitter();
    vi.useFakeTimers();
  });
  afterEach(() => void vi.useRealTimers());

  test('firstEventTimeout throws if nothing comes', async () => {
    const flow = iterate(door, 'a', { firstEventTimeout: 100 });
    vi.advanceTimersByTime(99);
    expect(isListening()).toBe(true);
    vi.advanceTimersByTime(1);
    const { error } = await drainArgs(flow);
    expect(error).toBeInstanceOf(TimeoutError);
    expect(error).toMatchObject({ option: 'firstEventTimeout', timeout: 100 });
  });

  test('firstEventTimeout is over with the first event', () => {
    iterate(door, 'a', { firstEventTimeout: 100 });
    door.emit('a');
    expect([isListening(), vi.getTimerCount()]).toEqual([true, 0]);
  });

  test('idleTimeout times the gaps between events, whether or not they are read', async () => {
    const flow = iterate(door, 'a', { idleTimeout: 100 });
    vi.advanceTimersByTime(1000);
    for (const n of range(5)) {
      door.emit('a', n);
      vi.advanceTimersByTime(99);
    }
    expect(isListening()).toBe(true);
    vi.advanceTimersByTime(1);
    expect(await drainArgs(flow)).toMatchObject({
      items: range(5),
      error: { option: 'idleTimeout' },
    });
  });

  test('they stand still while any loop has the source paused', async () => {
    const backpressure = { pause() {}, resume() {} };
    iterate(door, 'a', { firstEventTimeout: 100 });
    vi.advanceTimersByTime(60);
    const slow = iterate(door, 'b', { backpressure, highWaterMark: 1, idleTimeout: 100 });
    door.emit('b');
    vi.advanceTimersByTime(10_000);
    await slow.next();
    vi.advanceTimersByTime(39);
    expect(isListening()).toBe(true);
    vi.advanceTimersByTime(1);
    expect([isListening(), door.listenerCount('b')]).toEqual([false, 1]);
    vi.advanceTimersByTime(60);
    await expect(slow.next()).rejects.toBeInstanceOf(TimeoutError);
  });

  test('a lazy loop starts its clock at the first read', () => {
    const flow = iterate(door, 'a', { firstEventTimeout: 100, lazy: true });
    expect(vi.getTimerCount()).toBe(0);
    void flow.next();
    expect(vi.getTimerCount()).toBe(1);
  });
});

test('a reader that blocks the event loop does not time its source out', async () => {
  const door = new EventEmitter();
  const flow = iterate(door, 'a', { idleTimeout: 5, doneOn: 'end' });
  door.emit('a', 1);
  // This stands for I/O that is ready, but is served after the overdue timer.
  setTimeout(() => (door.emit('a', 2), door.emit('end')), 6);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40);
  expect(await drainArgs(flow)).toEqual({ items: [1, 2] });
});

describe('yieldEvery', () => {
  async function readsBeforeATurn(yieldEvery?: number) {
    const door = new EventEmitter();
    const flow = iterate(door, 'a', { yieldEvery });
    for (const n of range(100)) door.emit('a', n);
    let hasTurned = false;
    setImmediate(() => (hasTurned = true));
    flow.close();
    return (await flow.takeWhile(() => !hasTurned).toArray()).length;
  }

  test('gives the event loop a turn in a backlog', async () => {
    expect([await readsBeforeATurn(), await readsBeforeATurn(10)]).toEqual([100, 10]);
  });

  test('uses a timer where there is no setImmediate', async () => {
    const door = new EventEmitter();
    const flow = iterate(door, 'a', { yieldEvery: 1, doneOn: 'end' });
    for (const name of ['a', 'a', 'end']) door.emit(name, 1);
    vi.stubGlobal('setImmediate', undefined).stubGlobal('clearImmediate', undefined);
    expect(await drainArgs(flow).finally(vi.unstubAllGlobals)).toEqual({ items: [1, 1] });
  });
});

describe('the process', () => {
  const prelude = `import { EventEmitter } from 'node:events';
    import { iterate, mapConcurrent, once } from 'emitloop';
    const door = new EventEmitter();`;

  test('exits at once after loops with long timeouts have ended', async () => {
    const output = await runModule(`${prelude}
      const hour = 3_600_000;
      const events = iterate(door, 'a', { firstEventTimeout: hour, idleTimeout: hour, keepAlive: true });
      const first = once(door, 'a', { timeout: hour });
      door.emit('a');
      await first;
      await mapConcurrent(events, () => 1, { concurrency: 2, timeout: hour }).take(1).batch({ size: 9, within: hour }).toArray();
      console.log(process.getActiveResourcesInfo().includes('Timeout'));`);
    expect(output).toBe('false\n');
  });

  test.each([
    [true, 'heard\n'],
    [false, ''],
  ])('with keepAlive %s, prints %j', async (keepAlive, expected) => {
    const output = await runModule(`${prelude}
      iterate(door, 'a', { keepAlive: ${keepAlive} }).take(1).forEach(() => console.log('heard'));
      setTimeout(() => door.emit('a'), 500).unref();`);
    expect(output).toBe(expected);
  });
});
