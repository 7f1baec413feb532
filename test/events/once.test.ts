import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ClosedError, once, TimeoutError } from '../../src/index.js';
import { abortListeners, boom, explode } from '../support/loops.js';
import { never } from '../support/time.js';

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
