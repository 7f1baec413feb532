import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ClosedError, iterate, once, TimeoutError } from '../../src/index.js';
import { abortListeners, boom, explode } from '../support/loops.js';
import { never, turn } from '../support/time.js';

let door: EventEmitter;
let aborter: AbortController;
const watched = () => ({ signal: aborter.signal, timeout: 100 });

beforeEach(() => {
  door = new EventEmitter();
  aborter = new AbortController();
  vi.useFakeTimers();
});
afterEach(() => {
  const left = [door.eventNames(), abortListeners(aborter.signal), vi.getTimerCount()];
  vi.useRealTimers();
  expect(left).toEqual([[], 0, 0]);
});

test('resolves with the first of the events, and stops listening inside that emit', async () => {
  const first = once(door, ['a', 'b'], watched());
  door.emit('b', 1, 2);
  expect(() => door.emit('error', boom)).toThrow(boom);
  expect(await first).toEqual({ event: 'b', args: [1, 2] });
});

test.each([
  ['a filter', ({ args }: { args: number[] }) => args[0] > 1],
  ['an async filter', async ({ args }: { args: number[] }) => args[0] > 1],
])('%s skips events', async (_, filter) => {
  const first = once(door, 'a', { filter, doneOn: 'end', ...watched() });
  for (const n of [1, 2, 3]) door.emit('a', n);
  door.emit('end');
  expect((await first).args).toEqual([2]);
});

test('rejects with what the filter throws', async () => {
  const first = once(door, 'a', { filter: explode, ...watched() });
  door.emit('a');
  await expect(first).rejects.toBe(boom);
});

test.each([undefined, 'broken'])('rejects on the throwOn event %s', async (throwOn) => {
  const first = once(door, 'a', { throwOn, ...watched() });
  door.emit(throwOn ?? 'error', boom);
  await expect(first).rejects.toBe(boom);
});

test('rejects with ClosedError if a doneOn event comes first', async () => {
  const first = once(door, 'a', { doneOn: ['end', 'close'], ...watched() });
  door.emit('close');
  await expect(first).rejects.toBeInstanceOf(ClosedError);
  await expect(first).rejects.toMatchObject({ code: 'ERR_EMITLOOP_CLOSED', event: 'close' });
});

test('rejects with ClosedError on a stream that ends without the event', async () => {
  await expect(once(Readable.from([]), 'data')).rejects.toBeInstanceOf(ClosedError);
});

test.each([() => false, never])('the timeout counts the whole wait', async (filter) => {
  const outcome = once(door, 'a', { filter, ...watched() }).catch((error) => error);
  await vi.advanceTimersByTimeAsync(99);
  door.emit('a');
  await vi.advanceTimersByTimeAsync(1);
  expect(await outcome).toBeInstanceOf(TimeoutError);
  expect(await outcome).toMatchObject({ code: 'ERR_EMITLOOP_TIMEOUT', timeout: 100 });
});

test('rejects with the reason of an abort, also an earlier one', async () => {
  const first = once(door, 'a', watched());
  aborter.abort(boom);
  await expect(first).rejects.toBe(boom);
  await expect(once(door, 'a', watched())).rejects.toBe(boom);
});

test('refuses bad options at the call', () => {
  expect(() => once(door, 'a', { timeout: -1 })).toThrow(RangeError);
  expect(() => once(door, 'a', { filter: 5 as never })).toThrow('"filter" must be a function');
  expect(() => once(door, 'a', { lazy: true } as never)).toThrow('"lazy" is not an option');
});

test('tries events on an async filter one at a time, and fails only after those that wait', async () => {
  const tried = [];
  const filter = async ({ args }, ...more) => (tried.push([args[0], more.length]), false);
  const first = once(door, 'a', { filter, ...watched() });
  for (const value of ['x', 'y']) door.emit('a', value);
  door.emit('error', boom);
  expect([tried.length, door.eventNames()]).toEqual([1, []]);
  await expect(first).rejects.toBe(boom);
  expect(tried).toEqual([
    ['x', 0],
    ['y', 0],
  ]);
});

test('does not enter a filter again that emits, and runs it in the context of the call', async () => {
  const [context, log] = [new AsyncLocalStorage(), []];
  const filter = ({ args }) => (
    args[0] === 1 && door.emit('a', 2),
    log.push([args[0], context.getStore()]) > 1
  );
  const first = context.run('caller', () => once(door, 'a', { filter }));
  context.run('emitter', () => door.emit('a', 1));
  expect([(await first).args, log]).toEqual([
    [2],
    [
      [1, 'caller'],
      [2, 'caller'],
    ],
  ]);
});

test('an abort ends the wait for a filter, also after the source has ended', async () => {
  const first = once(door, 'a', { filter: never, doneOn: 'a', ...watched() });
  door.emit('a');
  aborter.abort(boom);
  await expect(first).rejects.toBe(boom);
});

test('an abort outranks an event that an earlier listener for it emits', async () => {
  aborter.signal.addEventListener('abort', () => door.emit('a'), { once: true });
  const first = once(door, 'a', watched());
  aborter.abort(boom);
  await expect(first).rejects.toBe(boom);
});

test('holds at most a million events for a filter that is stuck', async () => {
  let go;
  let count = 0;
  const stuck = new Promise((resolve) => (go = resolve));
  const first = once(door, 'a', { filter: () => count++ === 0 && stuck });
  for (let n = 0; n < 1_000_002; n++) door.emit('a');
  expect(door.eventNames()).toEqual([]);
  go(false);
  await expect(first).rejects.toMatchObject({ name: 'OverflowError', maxBuffered: 1_000_000 });
});

test('gives what onEmit has put in args, and rejects with what it throws', async () => {
  const waits = [({ args }) => (args[0] = 'copy'), explode].map((onEmit) =>
    once(door, 'a', { onEmit }),
  );
  door.emit('a', 'reused');
  expect(await Promise.allSettled(waits)).toMatchObject([
    { value: { args: ['copy'] } },
    { reason: boom },
  ]);
});

test.each([explode, async () => explode()])(
  'a failure to let go replaces a ClosedError, and not an event',
  async (fail) => {
    const source = { on: door.on.bind(door), off: (...args) => (door.off(...args), fail()) };
    const waits = ['a', 'b'].map((name) => once(source, name, { doneOn: 'end' }));
    door.emit('a');
    door.emit('end');
    expect(await Promise.allSettled(waits)).toMatchObject([
      { value: { event: 'a' } },
      { reason: boom },
    ]);
  },
);

test('throws at the call if subscribing fails halfway, and leaves nothing', () => {
  const source = {
    on: (name, listener) => (name === 'b' ? explode() : door.on(name, listener)),
    off: door.off.bind(door),
  };
  expect(() => once(source, ['a', 'b'], watched())).toThrow(boom);
});

test("gets what a loop's pause has left inside a stream that is destroyed", async () => {
  vi.useRealTimers();
  const stream = new Readable({ objectMode: true, read() {} });
  const last = once(stream, 'data', { filter: ({ args }) => args[0] === 5 });
  const loop = iterate(stream, 'data', { highWaterMark: 1 });
  for (const n of [1, 2, 3, 4, 5]) stream.push(n);
  await turn();
  stream.destroy();
  expect((await last).args).toEqual([5]);
  await loop.return();
  vi.useFakeTimers();
});

test('takes no stack unless it fails', async () => {
  const Real = Error;
  let count = 0;
  vi.stubGlobal(
    'Error',
    new Proxy(Real, { construct: (...args) => (count++, Reflect.construct(...args)) }),
  );
  const first = once(door, 'a', watched());
  door.emit('a');
  vi.unstubAllGlobals();
  expect([(await first).event, count]).toEqual(['a', 0]);
});

test('the timeout still runs while it waits for the source to let go', async () => {
  const source = { on: door.on.bind(door), off: (...args) => (door.off(...args), never()) };
  const outcome = once(source, 'a', { doneOn: 'end', ...watched() }).catch((error) => error);
  door.emit('end');
  await vi.advanceTimersByTimeAsync(100);
  expect(await outcome).toBeInstanceOf(TimeoutError);
});

test('an event that is replayed inside on waits until all the names are subscribed', async () => {
  const source = {
    on(name, listener) {
      if (name === 'refused') explode();
      door.on(name, listener);
      if (name === 'a') listener('replayed');
    },
    off: door.off.bind(door),
  };
  expect(() => once(source, ['a', 'refused'])).toThrow(boom);
  expect((await once(source, 'a', { throwOn: 'broken' })).args).toEqual(['replayed']);
  const filter = () => !door.emit('broken', boom);
  await expect(once(source, 'a', { throwOn: 'broken', filter })).rejects.toBe(boom);
});
