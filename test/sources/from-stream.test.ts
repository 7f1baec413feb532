import { EventEmitter } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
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
    ["a 'close' just before the end", (s) => (s.emit('close'), s.end()), undefined],
    ["a 'close' once all is in", (s) => (s.push(null), s.emit('close')), undefined],
  ])('%s, emitted by hand, counts after what it holds', async (_, finish, error) => {
    const stream = new PassThrough({ objectMode: true });
    const flow = from(stream);
    const [ours] = stream.listeners('close');
    stream.write(1);
    finish(stream);
    await turn();
    expect(await drain(flow)).toEqual({ items: [1], error });
    expect([stream.destroyed, stream.listenerCount('close', ours)]).toEqual([true, 0]);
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

describe.each([
  ['between reads', async (flow, finish) => (finish(), await turn(), drain(flow))],
  ['during a read', async (flow, finish) => (setImmediate(finish), drain(flow))],
])('%s of a stream', (_, read) => {
  const aborting = (s) => (Object.assign(s, { aborted: true }).push(null), s.emit('close'));
  test.each([
    ["an 'end'", (s) => s.emit('end'), undefined],
    ["a 'close' once all is in", (s) => (s.push(null), s.emit('close')), undefined],
    ["a 'close' alone", (s) => s.emit('close'), PREMATURE],
    ["a 'close' that says it was aborted", aborting, PREMATURE],
    ['an error', (s) => s.emit('error', boom), boom],
    ["an error after the 'end'", (s) => (s.emit('end'), s.emit('error', boom)), boom],
  ])('%s, emitted by hand, counts after what it holds', async (_, finish, error) => {
    const stream = new Readable({ objectMode: true, read() {} });
    const flow = from(stream);
    stream.push(0);
    await flow.next();
    const outcome = await read(flow, () => (stream.push(1), finish(stream)));
    expect(outcome).toEqual({ items: [1], error });
  });
});

test.each([
  [true, 0],
  [true, 1],
  [false, 1],
])('an error stops an endless stream (objects: %s) after %i reads', async (objectMode, reads) => {
  const stream = new Readable({ objectMode, highWaterMark: 4, read: () => stream.push('x') });
  const flow = from(stream);
  if (reads > 0) await flow.next();
  stream.emit('error', boom);
  expect((await drain(flow.take(20))).error).toBe(boom);
});

test.each([
  ['error', boom],
  ['end', undefined],
])("a subclass's own iterator gives all that came before an early '%s'", async (name, error) => {
  class Words extends PassThrough {
    async *[Symbol.asyncIterator]() {
      for await (const chunk of this.iterator()) yield* String(chunk).split(' ');
    }
  }
  const stream = new Words();
  const flow = from(stream);
  stream.write('a b c');
  stream.emit(name, boom);
  expect(await drain(flow)).toEqual({ items: ['a', 'b', 'c'], error });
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
