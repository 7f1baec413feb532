// What a stream was seen to emit outranks its state, and our pause changes no ending.
import events, { EventEmitter } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import { Duplex, PassThrough, Readable, Writable } from 'node:stream';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ClosedError, iterate, once } from '../../src/index.js';
import { boom, drain, drainArgs, explode, range } from '../support/loops.js';
import { isPending, sleep, turn } from '../support/time.js';

const PREMATURE = expect.objectContaining({ code: 'ERR_STREAM_PREMATURE_CLOSE' });
const write = (_chunk, _encoding, done) => done();
const objects = () => new Readable({ objectMode: true, read() {} });
const namesOf = (flow) => flow.map(({ event }) => event).toArray();

async function urlOf(server) {
  await events.once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

describe('an event that is emitted by hand', () => {
  test.each([
    [['entry'], {}, ['entry']],
    [['entry'], { doneOn: 'never' }, ['entry']],
    [['entry', 'finish', 'close'], {}, ['entry', 'close', 'finish']],
  ])('ends a loop over %j with %j', async (names, options, expected) => {
    const parser = new Duplex({ read() {}, write });
    parser.on('finish', () => ['entry', 'end', 'close'].forEach((name) => parser.emit(name)));
    expect(await namesOf(iterate(parser.end(), names, options))).toEqual(expected);
  });

  test("is waited for, if it is a 'close' after such an 'end'", async () => {
    const stream = objects();
    const names = namesOf(iterate(stream, ['end', 'close']));
    stream.emit('end');
    await sleep(10);
    stream.emit('close');
    expect(await names).toEqual(['end', 'close']);
  });

  test.each([
    [['end'], undefined],
    [['close'], PREMATURE],
    [['error', 'close'], boom],
  ])('%j gives its verdict', async (names, error) => {
    const stream = objects().on('error', () => {});
    const flow = iterate(stream, 'data', { throwOn: [] });
    for (const name of names) stream.emit(name, boom);
    expect(await drain(flow)).toEqual({ items: [], error });
  });
});

describe('with emitClose off', () => {
  class Form extends Writable {}
  const options = { emitClose: false, write };
  const kinds = [
    ['a subclass', () => new Form(options)],
    ['a stream with a hook', () => new Writable({ ...options, final: (done) => done() })],
    ['a stream with a listener', () => new Writable(options).once('finish', () => {})],
  ];

  test.each(kinds)("%s may emit a 'close' of its own", async (_, make) => {
    const form = make();
    const [names, closed] = [namesOf(iterate(form, ['file', 'close'])), once(form, 'close')];
    form.end();
    await sleep(10);
    form.emit('file');
    form.emit('close');
    expect([await names, (await closed).event]).toEqual([['file', 'close'], 'close']);
  });

  test('a subclass that emits none ends its loop in the end, and leaves no timer', async () => {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => void vi.useRealTimers());
    const [silent, left] = range(2).map(() => iterate(new Form(options).end(), 'close'));
    await turn();
    await left.return();
    expect(vi.getTimerCount()).toBe(1);
    vi.advanceTimersByTime(3000);
    expect(await silent.toArray()).toEqual([]);
  });

  test('it ends too under fake timers that nobody advances', { timeout: 20_000 }, async () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    expect(await iterate(new Form(options).end(), 'close').toArray()).toEqual([]);
  });

  test("a bare stream ends its loop at once, as does any if 'close' is not named", async () => {
    const closed = once(new Writable(options).end(), 'close');
    const files = iterate(new Form(options).end(), 'file').toArray();
    await isPending(closed);
    expect([await isPending(closed), await isPending(files)]).toEqual([false, false]);
    await expect(closed).rejects.toBeInstanceOf(ClosedError);
  });
});

describe('our pause', () => {
  async function held(stream = objects(), name = 'data') {
    const flow = iterate(stream, name, { highWaterMark: 2, maxBuffered: 3 });
    await turn();
    for (const n of range(8)) stream.push(n);
    await turn();
    expect(stream.isPaused()).toBe(true);
    return { stream, flow };
  }

  test.each([
    ['is destroyed', (stream) => stream.destroy()],
    ["emits 'close'", (stream) => stream.emit('close')],
  ])('does not fail a stream that has all its items in, and then %s', async (_, close) => {
    const { stream, flow } = await held();
    stream.push(null);
    close(stream);
    await sleep(5);
    expect(await drainArgs(flow)).toEqual({ items: range(8) });
  });

  test.each([
    ["emits 'end'", (stream) => stream.emit('end'), ['end']],
    ['is destroyed', (stream) => stream.destroy(), ['close']],
    ['fails', (stream) => stream.destroy(boom), ['error', 'close']],
    ['ends and is destroyed', (stream) => (stream.push(null), stream.destroy()), ['end', 'close']],
  ])('lets no named ending overtake the items of a stream that %s', async (_, finish, endings) => {
    const { stream, flow } = await held(objects(), ['data', ...endings]);
    finish(stream);
    await sleep(5);
    const { items } = await drain(
      flow.map(({ event, args }) => (event === 'data' ? args[0] : event)),
    );
    expect([items, stream.eventNames()]).toEqual([[...range(8), ...endings], []]);
  });

  test("costs those who listened earlier neither an item nor the 'end'", async () => {
    const [stream, heard] = [objects(), []];
    for (const name of ['data', 'end', 'close']) stream.on(name, (n) => heard.push(n ?? name));
    const others = [
      once(stream, 'end'),
      drainArgs(iterate(stream, 'data', { backpressure: false })),
    ];
    await held(stream);
    stream.push(null);
    stream.destroy();
    expect(await Promise.all(others)).toEqual([{ event: 'end', args: [] }, { items: range(8) }]);
    expect(heard).toEqual([...range(8), 'end', 'close']);
  });

  test("makes up no 'end' for a stream that fails", async () => {
    const { stream, flow } = await held(objects().on('end', explode));
    stream.push(null);
    stream.destroy(boom);
    await sleep(5);
    expect(await drainArgs(flow)).toEqual({ items: range(8), error: boom });
  });

  test("lasts through an 'error' that is only news", async () => {
    const { stream, flow } = await held(objects(), ['data', 'error']);
    stream.emit('error', boom);
    expect(stream.readableLength).toBe(6);
    await flow.return();
  });

  test('costs no item at close()', async () => {
    const { flow } = await held();
    flow.close();
    expect(await drainArgs(flow)).toEqual({ items: range(8) });
  });

  test('lasts through close() for another loop that has no room', async () => {
    const stream = objects();
    const other = iterate(stream, 'data', { highWaterMark: 2, maxBuffered: 3 });
    (await held(stream)).flow.close();
    stream.push(null);
    expect(await drainArgs(other)).toEqual({ items: range(8) });
  });

  test('is not undone, and takes nothing, once the stream has been unpiped', async () => {
    const stream = objects();
    stream.pipe(
      new Writable({ objectMode: true, write: (...args) => (stream.emit('sent'), write(...args)) }),
    );
    const { flow } = await held(stream, 'sent');
    stream.unpipe();
    flow.close();
    await turn();
    expect(stream.readableLength).toBe(6);
  });

  test('costs no item of a stream that gives them from inside resume', async () => {
    const inside = [];
    const stream = Object.assign(new EventEmitter(), {
      ...Object.fromEntries(['write', 'pipe', 'collect', 'concat'].map((name) => [name, vi.fn()])),
      objectMode: true,
      flowing: true,
      bufferLength: 0,
      pause: () => (stream.flowing = false),
      resume: () => inside.splice(0).forEach((item) => stream.emit('data', item)),
      read: () => (inside.length > 0 ? stream.emit('data', inside.shift()) : null),
    });
    const flow = iterate(stream, 'data', { backpressure: true, highWaterMark: 1 });
    stream.emit('data', 0);
    stream.bufferLength = inside.push(1, 2);
    flow.close();
    expect(await drainArgs(flow)).toEqual({ items: range(3) });
  });
});

describe.each([
  ['HTTP/1', http, (url) => http.request(url, { method: 'POST', agent: false })],
  [
    'HTTP/2',
    http2,
    (url) => {
      const client = http2.connect(url);
      onTestFinished(() => client.destroy());
      return client.request({ ':method': 'POST' });
    },
  ],
])('on %s', (_, protocol, post) => {
  async function exchange() {
    const server = protocol.createServer();
    const sent = post(await urlOf(server)).on('error', () => {});
    sent.write('x');
    const [request, response] = await events.once(server, 'request');
    const leave = () => (sent.close ? sent.close(http2.constants.NGHTTP2_CANCEL) : sent.destroy());
    return { sent, request, response, leave };
  }

  test.each([
    ['is answered', ({ sent, response }) => (sent.resume?.(), response.end())],
    ['loses its client', ({ leave }) => leave()],
  ])('a whole upload that we hold back ends well, though it %s', async (_, finish) => {
    const both = await exchange();
    const flow = iterate(both.request, 'data', { highWaterMark: 1 });
    await vi.waitUntil(() => both.request.isPaused());
    both.sent.end('yz');
    await sleep(50);
    finish(both);
    await events.once(both.response, 'close');
    const { items, error } = await drainArgs(flow);
    expect([items.join(''), error]).toEqual(['xyz', undefined]);
  });

  test("a whole upload that we hold back gives every waiter its 'end', though its client left", async () => {
    const { sent, request, response, leave } = await exchange();
    const others = [
      once(request, 'end'),
      iterate(request, 'data', { backpressure: false }).toArray(),
    ];
    const flow = iterate(request, ['data', 'end', 'close'], { highWaterMark: 1 });
    await vi.waitUntil(() => request.isPaused());
    sent.end('yz');
    await sleep(50);
    leave();
    await events.once(response, 'close');
    expect(await Promise.all(others)).toMatchObject([{ event: 'end' }, { length: 2 }]);
    const names = await namesOf(flow);
    expect([names.slice(0, 2), names.slice(2).sort()]).toEqual([
      ['data', 'data'],
      ['close', 'end'],
    ]);
  });

  test.each([1, 9])('an upload that is cut off fails, with room for %i', async (highWaterMark) => {
    const { sent, request, response } = await exchange();
    const flow = iterate(request, 'data', { highWaterMark });
    await sleep(20);
    (sent.session ?? sent).destroy();
    await events.once(response, 'close');
    expect((await drain(flow)).error).toBeInstanceOf(Error);
  });

  test('a wait on a request or response that has closed settles', async () => {
    const { request, response, leave } = await exchange();
    request.on('error', () => {});
    leave();
    await events.once(response, 'close');
    await turn();
    await expect(once(response, 'drain')).rejects.toBeInstanceOf(Error);
    await expect(once(request, 'close')).rejects.toBeInstanceOf(Error);
  });
});

test("a stream with a socket's property is not waited for as one", async () => {
  const stream = Object.assign(new PassThrough({ emitClose: false }), { remoteAddress: 'home' });
  expect(await drain(iterate(stream.end().resume(), 'progress'))).toEqual({ items: [] });
});
