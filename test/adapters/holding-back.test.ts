// How each family of stream is paused, and how it ends. test/libraries has the real libraries.
import events, { EventEmitter } from 'node:events';
import http2 from 'node:http2';
import net from 'node:net';
import { createInterface } from 'node:readline';
import { PassThrough, Readable, Writable } from 'node:stream';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { concat, emiterator, from, iterate, once } from '../../src/index.js';
import { boom, drain, drainArgs, explode, range } from '../support/loops.js';
import { sleep, turn } from '../support/time.js';

async function listening(server) {
  await events.once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

describe('a pair of the user', () => {
  test.each(['done', 'end', 'close'])('is resumed after "%s"', async (doneOn) => {
    const query = new EventEmitter();
    const connection = { pause: vi.fn(), resume: vi.fn() };
    const rows = iterate(query, 'row', { doneOn, backpressure: connection, highWaterMark: 2 });
    for (const n of range(3)) query.emit('row', n);
    query.emit(doneOn);
    expect(await drainArgs(rows)).toEqual({ items: range(3) });
    expect(connection.resume).toHaveBeenCalledOnce();
  });

  test('that refuses to resume after its done event does not fail the loop', async () => {
    const cursor = Object.assign(new EventEmitter(), { pause() {}, resume: explode });
    const rows = iterate(cursor, 'row', { doneOn: 'done', backpressure: true, highWaterMark: 2 });
    for (const n of range(2)) cursor.emit('row', n);
    cursor.emit('done');
    expect(await drainArgs(rows)).toEqual({ items: range(2) });
  });
});

test.each([
  ['status', undefined],
  ['error', boom],
])('what our pause left in a stream comes before its "%s"', async (verdict, error) => {
  const call = new Readable({ objectMode: true, read() {} });
  const flow = iterate(call, 'data', { doneOn: 'status' });
  await turn();
  for (const n of range(1030)) call.push(n);
  call.emit(verdict, boom);
  expect(await drainArgs(flow)).toEqual({ items: range(1030), error });
});

test.each([
  ['the stream', (source) => iterate(source, 'data')],
  ['readline', (input) => iterate(createInterface({ input }), 'line', { highWaterMark: 16 })],
])('the bound holds on %s while pipe resumes it', async (_, open) => {
  let made = 0;
  const chunk = `${'x'.repeat(65535)}\n`;
  const source = new Readable({
    read: () => void setImmediate(() => (made++, source.push(chunk))),
  });
  const flow = open(source);
  source.pipe(new Writable({ write: (_chunk, _encoding, done) => void setImmediate(done) }));
  for (let turns = 0; turns < 300; turns++) await turn();
  expect(made).toBeLessThan(32);
  await flow.return();
  source.destroy();
});

test("an 'error' that emiterator was not given does not vanish", async () => {
  const stream = new PassThrough();
  const flow = emiterator(stream, ['data'], ['end']);
  stream.emit('error', boom);
  await expect(flow.next()).rejects.toBe(boom);
});

describe('from a Node stream', () => {
  test.each(['before the first read', 'during a read'])('destroys it %s', async (when) => {
    const stream = new Readable({ read() {} });
    const flow = from(stream);
    if (when === 'during a read') void flow.next();
    await flow.return();
    expect(stream.destroyed).toBe(true);
  });

  test('keeps an error that comes before its turn', async () => {
    const stream = new Readable({ read() {} });
    const flow = concat([1], stream);
    stream.destroy(boom);
    await turn();
    expect(await drain(flow)).toEqual({ items: [1], error: boom });
  });
});

describe('HTTP/2', () => {
  async function requestTo(answer) {
    const client = http2.connect(`http://127.0.0.1:${await listening(http2.createServer(answer))}`);
    onTestFinished(() => client.destroy());
    return client.request();
  }

  test("gives 'close' if it was asked for", async () => {
    const request = await requestTo((_, response) => response.end('hi'));
    const names = iterate(request, ['data', 'end', 'close']).map(({ event }) => event);
    expect(await names.toArray()).toEqual(['data', 'end', 'close']);
  });

  test('is resumed after the peer has finished', async () => {
    const request = await requestTo(async (_, response) => {
      for (let left = 20; left > 0; left--) await sleep(3, response.write('x'));
      response.end();
    });
    const flow = iterate(request, 'data', { highWaterMark: 2 });
    await vi.waitUntil(() => request.closed, 10_000);
    expect((await drainArgs(flow)).items.join('')).toBe('x'.repeat(20));
  });
});

test("a socket between destroy and its 'close' is not yet closed", async () => {
  const port = await listening(net.createServer((peer) => peer.on('error', () => {})));
  const socket = net.connect(port, '127.0.0.1');
  await events.once(socket, 'connect');
  socket.destroy();
  await new Promise(process.nextTick);
  expect((await once(socket, 'close')).event).toBe('close');
});

describe('a stream with a state of another design', () => {
  const streamWith = (more) =>
    Object.assign(
      new EventEmitter(),
      { destroyed: false, pipe() {}, pause: vi.fn(), resume: vi.fn() },
      more,
    );

  test.each([
    ['streamx', '_readableState', 'end', {}],
    ['a streamx writable', '_writableState', 'finish', { pipe: undefined, write() {}, end() {} }],
  ])('%s ends well at its close', async (_, side, last, more) => {
    const stream = streamWith({ [side]: { ended: false, error: null }, ...more });
    const flow = iterate(stream, 'entry');
    stream.emit('entry', 1);
    stream[side].ended = true;
    stream.emit(last);
    stream.destroyed = true;
    stream.emit('close');
    expect(await drainArgs(flow)).toEqual({ items: [1] });
  });

  test.each([
    [
      'readable-stream 3',
      { emitClose: true, endEmitted: false },
      { code: 'ERR_STREAM_PREMATURE_CLOSE' },
    ],
    ['streamx', { ended: false, error: boom }, boom],
  ])('%s that was destroyed before the call fails the loop', async (_, state, error) => {
    const stream = streamWith({ _readableState: state, destroyed: true });
    await expect(iterate(stream, 'data').next()).rejects.toMatchObject(error);
  });

  test.each([{ objectMode: true, flowing: true }, { ended: false, error: null }, {}])(
    'is paused by default, with the state %j',
    async (state) => {
      const stream = streamWith({ _readableState: state });
      const flow = iterate(stream, 'data', { highWaterMark: 4 });
      stream.resume.mockClear();
      for (const n of range(4)) stream.emit('data', n);
      expect(stream.pause).toHaveBeenCalledOnce();
      await flow.return();
      expect(stream.resume).toHaveBeenCalledOnce();
    },
  );
});

test("an old stream's error that comes a tick after its 'close' is the one thrown", async () => {
  const stream = Object.assign(new EventEmitter(), {
    _readableState: { endEmitted: false },
    pipe() {},
    pause() {},
    resume() {},
  });
  const flow = iterate(stream, 'data');
  Object.assign(stream, { destroyed: true }).emit('close');
  process.nextTick(() => stream.emit('error', boom));
  await expect(flow.next()).rejects.toBe(boom);
});
