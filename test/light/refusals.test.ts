import { EventEmitter } from 'node:events';
import { IncomingMessage, ServerResponse } from 'node:http';
import { Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { PassThrough, Readable, Writable } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import * as main from '../../src/index.js';
import { iterate, once, subscribe } from '../../src/light.js';
import { drain } from '../support/loops.js';

const ADVICE = /import from "emitloop"/;

function expectRefused(call: () => unknown) {
  expect(call).toThrow(TypeError);
  expect(call).toThrow(ADVICE);
}

function port() {
  const { port1 } = new MessageChannel();
  onTestFinished(() => port1.close());
  return port1;
}

test.each<[string, () => object, string]>([
  ['a readable stream', () => Readable.from(['a']), 'data'],
  ['a writable stream', () => new Writable(), 'drain'],
  ['a socket', () => new Socket(), 'connect'],
  ['an HTTP response', () => new ServerResponse(new IncomingMessage(new Socket())), 'finish'],
  ['a readline interface', () => createInterface(new PassThrough()), 'line'],
  ['a streamed response', () => ({ on() {}, off() {}, ended: false, errored: false }), 'chunk'],
  ['a port', port, 'message'],
  ['a member function', () => ({ onData: () => ({ dispose() {} }) }), 'onData'],
  ['a member object', () => ({ onTab: { addListener() {}, removeListener() {} } }), 'onTab'],
  ['a member beside addEventListener', () => ({ addEventListener() {}, onData() {} }), 'onData'],
  [
    'a member of an emitter',
    () => Object.defineProperty(new EventEmitter(), 'onData', { get: () => () => {} }),
    'onData',
  ],
])('refuses %s, and adds no listener', (_, make, name) => {
  const source = make() as EventEmitter;
  const before = source.eventNames?.();
  for (const call of [iterate, once]) {
    expectRefused(() => call(source, name));
    expectRefused(() => call(source, [], { doneOn: name }));
  }
  expect(source.eventNames?.()).toEqual(before);
});

test.each(['via', 'onEmit', 'stop', 'timeout', 'idleTimeout', 'overflow', 'backpressure', 'lazy'])(
  'refuses the option %s',
  (option) => {
    const [door, setup] = [new EventEmitter(), vi.fn()];
    expectRefused(() => iterate(door, 'data', { [option]: 1 }));
    expectRefused(() => once(door, 'data', { [option]: 1 }));
    expectRefused(() => subscribe(setup, { [option]: 1 }));
    expect([door.eventNames(), setup.mock.calls]).toEqual([[], []]);
  },
);

const thrownBy = (call: () => unknown) => {
  try {
    return call();
  } catch (error) {
    return error;
  }
};

test.each<[string, ...unknown[]]>([
  ['iterate', null, 'data'],
  ['iterate', new EventEmitter(), []],
  ['iterate', new EventEmitter(), [{}]],
  ['iterate', new EventEmitter(), 'data', () => {}],
  ['iterate', new EventEmitter(), 'data', { maxBuffered: 0 }],
  ['iterate', new EventEmitter(), 'data', { doneOn: null }],
  ['iterate', new EventEmitter(), 'data', { exhaustive: { accept: [] } }],
  ['once', 'door', 'data'],
  ['once', new EventEmitter(), 'data', { signal: new AbortController() }],
  ['once', new EventEmitter(), 'data', { filter: true }],
  ['once', new EventEmitter(), 'data', { strict: 1 }],
  ['subscribe', {}],
  ['subscribe', () => {}, { maxBuffered: '1' }],
])('bad call %# of %s throws what the main entry throws', (name, ...args) => {
  const error = thrownBy(() => ({ iterate, once, subscribe })[name](...args));
  expect(error).toBeInstanceOf(Error);
  expect(error).toStrictEqual(thrownBy(() => main[name](...args)));
});

test('an async filter fails the loop or the wait, and keeps no event', async () => {
  const door = new EventEmitter();
  const filter = async () => true;
  const [loop, wait] = [iterate(door, 'data', { filter }), once(door, 'data', { filter })];
  door.emit('data', 1);
  await expect(wait).rejects.toThrow(/"filter" must be synchronous/);
  expect(await drain(loop)).toEqual({ items: [], error: expect.any(TypeError) });
  expect(door.eventNames()).toEqual([]);
});

test('accepts an event that merely starts with "on", and a proxy that has every method', async () => {
  const door = Object.assign(new EventEmitter(), { online: false });
  const forward =
    (key) =>
    (...args) =>
      void door[key]?.(...args);
  const remote = new Proxy({}, { get: (_, key) => forward(key) });
  const waits = [once(door, 'online'), once(remote as EventEmitter, 'online')];
  door.emit('online', 1);
  expect(await Promise.all(waits)).toMatchObject([{ args: [1] }, { args: [1] }]);
});

test("refuses a browser's port, but not a window whose page has elements with such ids", async () => {
  const members = { postMessage() {}, start: {}, errored: {} };
  const port = Object.assign(new EventTarget(), members);
  Object.defineProperty(port, Symbol.toStringTag, { value: 'MessagePort' });
  expectRefused(() => once(port, 'message'));

  const window = Object.assign(new EventTarget(), members);
  const resized = once(window, 'resize');
  window.dispatchEvent(new Event('resize'));
  expect((await resized).event).toBe('resize');
});
