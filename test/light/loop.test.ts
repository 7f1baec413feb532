import { EventEmitter } from 'node:events';
import { expect, test, vi } from 'vitest';
import { iterate, once } from '../../src/light.js';
import { DONE, drainArgs } from '../support/loops.js';
import { liveBytes } from '../support/memory.js';
import { turn } from '../support/time.js';

test('does not remove a listener while a source walks its own array', async () => {
  const listeners: (() => void)[] = [];
  const source = {
    on: (_name: string, listener: () => void) => void listeners.push(listener),
    off: (_name: string, listener: () => void) => listeners.splice(listeners.indexOf(listener), 1),
  };
  const [waits, other] = [[once(source, 'tick'), once(source, 'tick')], vi.fn()];
  source.on('tick', other);
  for (const listener of listeners) listener();
  await Promise.all(waits);
  await turn();
  expect(other).toHaveBeenCalledOnce();
  expect(listeners).toEqual([other]);
});

test('does not call an off that takes only a name', async () => {
  const door = new EventEmitter();
  const source = {
    on: (name: string, listener: () => void) => void door.on(name, listener),
    off: (name: string) => void door.removeAllListeners(name),
  };
  const other = vi.fn();
  source.on('slide', other);
  const loop = iterate(source, 'slide');
  door.emit('slide', 1);
  loop.close();
  await turn();
  door.emit('slide', 2);
  expect(await drainArgs(loop)).toEqual({ items: [1] });
  expect(other.mock.calls).toEqual([[1], [2]]);
});

test('a read notices an abort that an earlier listener has hidden', async () => {
  const [door, aborter] = [new EventEmitter(), new AbortController()];
  aborter.signal.addEventListener('abort', (event) => event.stopImmediatePropagation());
  const loop = iterate(door, 'data', { signal: aborter.signal });
  const wait = once(door, 'data', { signal: aborter.signal });
  aborter.abort('enough');
  door.emit('data', 1);
  await expect(wait).rejects.toBe('enough');
  await expect(loop.next()).rejects.toBe('enough');
  expect(door.eventNames()).toEqual([]);
});

test('return awaits its value, and payloads can be nested', async () => {
  const door = new EventEmitter();
  const loop = iterate(door, 'data').payloads().payloads();
  door.emit('data', { event: 'inner', args: [1] });
  expect((await loop.next()).value).toBe(1);
  expect(await loop.return(Promise.resolve())).toEqual(DONE);
  expect(String(loop)).toBe('[object Loop]');
});

test('retains neither a consumed item nor, after an abort, a buffered one', async () => {
  const [door, aborter] = [new EventEmitter(), new AbortController()];
  const loop = iterate(door, 'data', { signal: aborter.signal });
  const send = (payload = {}) => (door.emit('data', payload, 1), new WeakRef(payload));
  const [consumed, buffered] = [send(), send()];
  await loop.next().then(() => {});
  await liveBytes();
  expect(consumed.deref()).toBeUndefined();
  aborter.abort();
  await liveBytes();
  expect(buffered.deref()).toBeUndefined();
  await loop.return();
});
