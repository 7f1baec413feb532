// Aborts in other people's programs, and errors that say who waited for what.
import { EventEmitter } from 'node:events';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import {
  Channel,
  Gate,
  iterate,
  mapConcurrent,
  merge,
  once,
  Pool,
  share,
} from '../../src/index.js';
import { explode } from '../support/loops.js';
import { never } from '../support/time.js';

const waits = {
  iterate: (signal) => iterate(new EventEmitter(), 'x', { signal }).next(),
  once: (signal) => once(new EventEmitter(), 'x', { signal }),
  merge: (signal) => merge(iterate(new EventEmitter(), 'x', { signal })).toArray(),
  share: (signal) => share(new Channel(), { signal })[Symbol.asyncIterator]().next(),
  mapConcurrent: (signal) => mapConcurrent([1], never, { concurrency: 1, signal }).next(),
  read: (signal) => new Channel().read({ signal }),
  write: (signal) => new Channel({ capacity: 0 }).write(1, { signal }),
  gate: (signal) => new Gate().wait({ signal }),
  add(signal) {
    const pool = new Pool(never, { concurrency: 1, maxQueued: 0 });
    void pool.add(1);
    return pool.add(2, { signal });
  },
};

describe.each(Object.entries(waits))('%s', (_, wait) => {
  test('is aborted though an earlier listener stops the event', async () => {
    const aborter = new AbortController();
    aborter.signal.addEventListener('abort', (event) => event.stopImmediatePropagation());
    const waiting = wait(aborter.signal);
    aborter.abort();
    await expect(waiting).rejects.toBe(aborter.signal.reason);
  });

  test.each(['before', 'after'])(
    'rejects with an AbortError if a signal with no reason aborts %s the call',
    async (when) => {
      const signal = Object.assign(new EventTarget(), { aborted: when === 'before' });
      const waiting = wait(signal).catch((error) => error);
      signal.aborted = true;
      signal.dispatchEvent(new Event('abort'));
      expect(await waiting).toBeInstanceOf(Error);
      expect((await waiting).name).toBe('AbortError');
    },
  );
});

test.each([
  ['TimeoutError', (door) => once(door, 'greeting', { timeout: 1 })],
  ['TimeoutError', (door) => iterate(door, 'greeting', { firstEventTimeout: 1 }).next()],
  ['ClosedError', (door) => once(door, 'greeting', { doneOn: 'end' })],
  ['OverflowError', (door) => iterate(door, 'greeting', { maxBuffered: 1 }).toArray()],
])('a %s names the events, and its stack shows who waited', async (name, wait) => {
  const door = new EventEmitter();
  async function waitForGreeting() {
    await wait(door);
  }
  const outcome = waitForGreeting().catch((error) => error);
  const emitted = { ClosedError: ['end'], OverflowError: ['greeting', 'greeting'] }[name] ?? [];
  setImmediate(() => emitted.forEach((event) => door.emit(event)));
  const error = await outcome;
  expect(error.name).toBe(name);
  expect(error.message).toContain('"greeting"');
  expect(error.stack).toContain('waitForGreeting');
});

describe.each([
  ['no string', (_, frames) => frames],
  ['a failure', explode],
])('where a stack is %s', (_, prepareStackTrace) => {
  test.each([
    ['once', (door) => once(door, 'x', { timeout: 1 })],
    ['iterate', (door) => iterate(door, 'x', { firstEventTimeout: 1 }).next()],
    ['a gate', () => new Gate().wait({ timeout: 1 })],
  ])('%s still times out', async (_, wait) => {
    const usual = Error.prepareStackTrace;
    onTestFinished(() => void (Error.prepareStackTrace = usual));
    Error.prepareStackTrace = prepareStackTrace;
    expect(await wait(new EventEmitter()).catch(({ name }) => name)).toBe('TimeoutError');
  });
});

test('an error that was frozen on its way still reaches the reader', async () => {
  const trace = ({ error }) => Object.freeze(error);
  const read = iterate(new EventEmitter(), 'x', { firstEventTimeout: 1, trace }).next();
  await expect(read).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('on Node, a signal is only listened to, and no other is made to depend on it', async () => {
  const [aborter, any] = [new AbortController(), vi.spyOn(AbortSignal, 'any')];
  onTestFinished(() => any.mockRestore());
  const read = iterate(new EventEmitter(), 'x', { signal: aborter.signal }).next();
  aborter.abort('enough');
  await expect(read).rejects.toBe('enough');
  expect(any).not.toHaveBeenCalled();
});
