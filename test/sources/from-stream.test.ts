import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { from } from '../../src/index.js';
import { boom, drain, explode } from '../support/loops.js';
import { turn } from '../support/time.js';

const PREMATURE = expect.objectContaining({ code: 'ERR_STREAM_PREMATURE_CLOSE' });

describe('before the first read of a stream', () => {
  test.each([
    ['an error, then the end', (s) => (s.emit('error', boom), s.end()), boom],
    ["an error after the 'close'", (s) => (s.emit('close'), s.emit('error', boom)), boom],
    ["an 'end'", (s) => s.emit('end'), undefined],
    ["an 'end' and a 'close'", (s) => (s.emit('end'), s.emit('close')), undefined],
    ["a 'close' alone", (s) => s.emit('close'), PREMATURE],
    ["a 'close' once all is in", (s) => (s.push(null), s.emit('close')), undefined],
  ])('%s, emitted by hand, counts after what it holds', async (_, finish, error) => {
    const stream = new PassThrough({ objectMode: true });
    const flow = from(stream);
    stream.write(1);
    finish(stream);
    await turn();
    expect(await drain(flow)).toEqual({ items: [1], error });
    expect([stream.destroyed, stream.listenerCount('close')]).toEqual([true, 0]);
  });

  test.each([
    ['end', undefined],
    ['destroy', PREMATURE],
  ])('its own %s() is reported by its own iterator', async (method, error) => {
    const stream = new PassThrough().resume();
    const flow = from(stream);
    stream[method]();
    await turn();
    expect(await drain(flow)).toEqual({ items: [], error });
  });

  test('an error that the reader does not reach is dropped', async () => {
    const stream = new PassThrough({ objectMode: true });
    const flow = from(stream);
    stream.write(1);
    stream.emit('error', boom);
    expect(await flow.take(1).toArray()).toEqual([1]);
    expect(stream.destroyed).toBe(true);
  });
});

test.each([
  ['a Node stream', { pipe: explode, destroy: explode }],
  ['a web stream', { getReader: explode, cancel: explode }],
])('an iterable with a few methods of %s is only an iterable', async (_, methods) => {
  const job = Object.assign(new EventEmitter(), methods, {
    async *[Symbol.asyncIterator]() {
      yield 1;
    },
  });
  await from(job).return();
  expect([await from(job).toArray(), job.eventNames()]).toEqual([[1], []]);
});

test.each([
  ['a store', { subscribe: (listener) => listener(1) }],
  ['a bare iterator', { next: () => ({ done: false, value: 1 }) }],
])('%s with a getReader is no web stream', async (_, source) => {
  const flow = from({ ...source, getReader: explode });
  expect(await flow.take(1).toArray()).toEqual([1]);
});

test('a source is read through the Observable that it offers', async () => {
  const offered = { subscribe: (observer) => (observer.next(1), observer.complete()) };
  for (const own of [{}, { subscribe: explode }]) {
    expect(await from({ ...own, '@@observable': () => offered }).toArray()).toEqual([1]);
  }
});
