import { EventEmitter } from 'node:events';
import type { AddressInfo } from 'node:net';
import Emittery from 'emittery';
import { EventEmitter as EventEmitter3 } from 'eventemitter3';
import mitt from 'mitt';
import { createNanoEvents } from 'nanoevents';
import { TypedEmitter } from 'tiny-typed-emitter';
import type TypedEventEmitter from 'typed-emitter';
import { expect, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { iterate, once, typed } from '../../src/index.js';
import { boom, drain, drainArgs, explode, range } from '../support/loops.js';
import { sleep } from '../support/time.js';

type Events = { data: (n: number) => void; end: () => void };
type Kind = { source: { on: unknown; emit(name: never, n?: never): unknown }; count(): number };

const counted = (source: Kind['source'] & { eventNames(): unknown[] }) => ({
  source,
  count: () => source.eventNames().length,
});

test.each<[string, () => Kind]>([
  ['Node', () => counted(new EventEmitter())],
  ['tiny-typed-emitter', () => counted(new TypedEmitter<Events>())],
  ['typed-emitter', () => counted(new EventEmitter() as TypedEventEmitter<Events>)],
  ['eventemitter3', () => counted(new EventEmitter3())],
  ['mitt', (source = mitt()) => ({ source, count: () => [...source.all.values()].flat().length })],
  [
    'nanoevents',
    (source = createNanoEvents()) => ({
      source,
      count: () => Object.values(source.events).flat().length,
    }),
  ],
  ['emittery', (source = new Emittery()) => ({ source, count: () => source.listenerCount() })],
])('loops over %s, and leaves no listener', async (_, make) => {
  const { source, count } = make();
  expect(typed<Events>(source)).toBe(source);
  const flow = iterate(typed<Events>(source), 'data', { doneOn: 'end' });
  expect(count()).toBeGreaterThan(0);
  await source.emit('data' as never, 1 as never);
  await source.emit('data' as never, 2 as never);
  await source.emit('end' as never);
  expect(await drainArgs(flow)).toEqual({ items: [1, 2] });
  expect(count()).toBe(0);
});

test('loops over an EventTarget, with the listener options and no default throwOn', async () => {
  const target = new EventTarget();
  const add = vi.spyOn(target, 'addEventListener');
  const remove = vi.spyOn(target, 'removeEventListener');
  const listenerOptions = { capture: true, passive: true };
  const flow = iterate(target, 'ping', { doneOn: 'end', listenerOptions });
  const ping = new Event('ping');
  for (const event of [new Event('error'), ping, new Event('end')]) target.dispatchEvent(event);
  expect(await flow.toArray()).toEqual([{ event: 'ping', args: [ping] }]);
  expect(add.mock.calls[0][2]).toEqual(listenerOptions);
  expect(remove.mock.calls).toEqual(add.mock.calls);
});

test('prefers on, then addListener, then addEventListener', async () => {
  const calls: string[] = [];
  const source: Record<string, unknown> = {};
  for (const name of 'on off addListener removeListener addEventListener removeEventListener'.split(
    ' ',
  )) {
    source[name] = () => calls.push(name);
  }
  for (const used of ['off', 'on', 'addListener', 'addEventListener']) {
    await iterate(source as unknown as EventEmitter, 'a', { throwOn: [] }).return();
    delete source[used];
  }
  expect(calls.join(' ')).toBe(
    'on off on removeListener addListener removeListener addEventListener removeEventListener',
  );
});

test('passes over an addListener that takes no name, as a MediaQueryList has', async () => {
  const legacy = (listener: unknown) => expect.unreachable(String(listener));
  const query = Object.assign(new EventTarget(), { addListener: legacy, removeListener: legacy });
  const changed = once(query, 'change', { timeout: 1000 });
  query.dispatchEvent(new Event('change'));
  expect((await changed).event).toBe('change');
});

test.each([
  undefined,
  null,
  5,
  'door',
  {},
  [],
  Promise.resolve(),
  { on() {} },
  { addListener() {} },
])('%j is no emitter, and the error says what one is', (source) => {
  const call = () => iterate(source as EventEmitter, 'a');
  expect(call).toThrow(TypeError);
  expect(call).toThrow(/"source" must be an event emitter \(on\/off, addListener.*; received /);
});

test('a source may give its events, and its ending, from inside on', async () => {
  const removed: string[] = [];
  const replaying = {
    on(name: string, listener: (value: string) => void) {
      listener(name);
      return () => removed.push(name);
    },
  };
  const flow = iterate(replaying, 'a', { doneOn: ['end', 'later'] });
  expect(await drainArgs(flow)).toEqual({ items: ['a'] });
  expect(removed).toEqual(['a', 'end']);
});

test('a failure to unsubscribe reaches the reader, and the other listeners still go', async () => {
  const door = new EventEmitter();
  const off = door.off.bind(door);
  door.off = (name, listener) => (name === 'a' ? explode() : off(name, listener));
  const flow = iterate(door, ['a', 'b'], { doneOn: 'end' });
  door.emit('end');
  expect(await drain(flow)).toEqual({ items: [], error: boom });
  expect(door.eventNames()).toEqual(['a']);
});

test('a ws socket opts in to backpressure, and loses nothing', async () => {
  const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  server.on('connection', (peer) => {
    for (const n of range(300)) peer.send(String(n).padEnd(20_000));
    peer.close();
  });
  const socket = new WebSocket(`ws://127.0.0.1:${(server.address() as AddressInfo).port}`);
  const flow = iterate(socket, 'message', {
    doneOn: 'close',
    backpressure: true,
    highWaterMark: 4,
    maxBuffered: 100,
  });
  await vi.waitFor(() => expect(socket.isPaused).toBe(true));
  await sleep(20);
  expect(await flow.map(({ args }) => Number(args[0])).toArray()).toEqual(range(300));
  server.close();
});
