import { spawn } from 'node:child_process';
import { once as nodeOnce } from 'node:events';
import { createReadStream, createWriteStream, writeFileSync } from 'node:fs';
import { createServer as createHttpServer, get } from 'node:http';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { PassThrough, Readable, Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { iterate, type TraceRecord } from '../../src/index.js';
import { boom, drain, drainArgs, range } from '../support/loops.js';
import { temporaryFolder } from '../support/process.js';
import { isPending, sleep, turn } from '../support/time.js';

const folder = temporaryFolder();
const file = join(folder, 'lines.txt');
const lines = range(100_000).map((n) => `line ${n}`.padEnd(60, '.'));
const text = lines.join('\n');
writeFileSync(file, text);

const PREMATURE = { code: 'ERR_STREAM_PREMATURE_CLOSE' };

async function tcp(onPeer: (peer: Socket) => unknown, allowHalfOpen = false) {
  const server = createServer(onPeer).listen(0, '127.0.0.1');
  await nodeOnce(server, 'listening');
  const { port } = server.address() as AddressInfo;
  const socket = connect({ port, host: '127.0.0.1', allowHalfOpen });
  onTestFinished(() => void (socket.destroy(), server.close()));
  return socket;
}

describe('a slow reader', () => {
  const cat = `require('fs').createReadStream(process.argv[1]).pipe(process.stdout)`;

  test.each<[string, () => Readable | Promise<Readable>]>([
    ['a file', () => createReadStream(file, { highWaterMark: 16_384 })],
    ['a TCP socket', () => tcp((peer) => peer.end(text))],
    ['a child process', () => spawn(process.execPath, ['-e', cat, file]).stdout],
  ])('pauses %s, and loses nothing', async (_, open) => {
    const stream = await open();
    const records: TraceRecord[] = [];
    // Past this bound the loop would throw.
    const flow = iterate(stream, 'data', { maxBuffered: 17, trace: (r) => records.push(r) });
    await vi.waitFor(() => expect(stream.isPaused()).toBe(true), 10_000);
    const chunks = [];
    for await (const { args } of flow) if (chunks.push(args[0]) % 8 === 0) await sleep(2);
    expect(Buffer.concat(chunks).toString() === text).toBe(true);
    expect(records).toContainEqual({ type: 'pause', unread: 16 });
    expect(records).toContainEqual({ type: 'resume', unread: 4 });
    expect(stream.listenerCount('data')).toBe(0);
  });

  test('pauses readline, which stops at the end of a chunk', async () => {
    const input = createReadStream(file);
    const flow = iterate(createInterface({ input }), 'line', { maxBuffered: 3000 });
    await vi.waitFor(() => expect(input.isPaused()).toBe(true));
    const got = [];
    for await (const { args } of flow) if (got.push(args[0]) % 2000 === 0) await sleep(1);
    expect(got).toEqual(lines);
  });
});

describe('ends as stream.finished does', () => {
  const kinds: Record<string, () => Readable | Writable | Promise<Readable>> = {
    readable: () => new Readable({ read() {} }),
    'readable without autoDestroy': () => new Readable({ read() {}, autoDestroy: false }),
    writable: () => new Writable({ write: (_, __, done) => done() }),
    'writable without autoDestroy': () =>
      new Writable({ write: (_, __, done) => done(), autoDestroy: false }),
    duplex: () => new PassThrough(),
    'file being written': () => createWriteStream(join(folder, 'out')),
    socket: () => tcp((peer) => peer.resume().on('error', () => {})),
  };
  const endings: Record<string, (stream: Readable | Writable) => unknown> = {
    ended: (stream) => ('end' in stream ? stream.end() : stream.push(null)),
    destroyed: (stream) => stream.destroy(),
    failed: (stream) => stream.destroy(boom),
  };
  const codeOf = (error: unknown) => (error as { code?: string })?.code ?? error;

  describe.each(Object.entries(kinds))('a %s', (_, open) => {
    for (const [how, end] of Object.entries(endings)) {
      test.each(['before', 'just before', 'after'])(`${how} %s the call`, async (when) => {
        const stream = await open();
        stream.on('error', () => {});
        if ('resume' in stream) stream.resume();
        const oracle = finished(stream, { cleanup: true }).catch((error) => error);
        if (when !== 'after') end(stream);
        if (when === 'before') await oracle;
        const loop = drain(iterate(stream as Readable, 'data'));
        if (when === 'after') {
          expect(await isPending(loop)).toBe(true);
          end(stream);
        }
        const expected = codeOf(await oracle);
        // For a socket we wait on, until its handle has closed and no error can follow.
        if (!('remoteAddress' in stream)) expect(await isPending(loop)).toBe(false);
        expect(codeOf((await loop).error)).toBe(expected);
        expect(stream.listenerCount('data')).toBe(0);
      });
    }
  });

  test('an HTTP response, on both sides', async () => {
    let sent: Promise<unknown> | undefined;
    const server = createHttpServer((_, response) => {
      sent = iterate(response, 'finish').toArray();
      response.end('hello');
    }).listen(0, '127.0.0.1');
    await nodeOnce(server, 'listening');
    const { port } = server.address() as AddressInfo;
    const [response] = await nodeOnce(get({ port, host: '127.0.0.1', agent: false }), 'response');
    expect(String((await drainArgs(iterate(response, 'data'))).items)).toBe('hello');
    expect(await sent).toEqual([{ event: 'finish', args: [] }]);
    server.close();
  });

  test('a stream that emits no close', async () => {
    const open = () => new Readable({ read() {}, emitClose: false });
    const [ending, failing] = [open(), open()];
    const loops = [
      drain(iterate(ending, 'data')),
      drain(iterate(failing, 'data', { throwOn: [] })),
    ];
    ending.push(null);
    failing.destroy(boom);
    expect(await Promise.all(loops)).toEqual([{ items: [] }, { items: [], error: boom }]);
  });
});

test('gives "end" and "close" if they were asked for', async () => {
  const flow = iterate(Readable.from(['a']), ['data', 'end', 'close']);
  expect(await flow.map(({ event }) => event).toArray()).toEqual(['data', 'end', 'close']);
});

describe('a stream that is destroyed midway', () => {
  async function destroyed(error: Error | undefined, names: string[], options = {}) {
    const stream = new PassThrough({ objectMode: true });
    const flow = iterate(stream, names, options);
    stream.write(1);
    await turn();
    stream.destroy(error);
    return drainArgs(flow);
  }

  test.each([{}, { doneOn: 'end' }])('throws after the unread data, with %j', async (options) => {
    expect(await destroyed(boom, ['data'], options)).toEqual({ items: [1], error: boom });
    const cut = await destroyed(undefined, ['data'], options);
    expect(cut).toMatchObject({ items: [1], error: PREMATURE });
  });

  test('ends quietly if "close" is in doneOn, unless it has an error', async () => {
    expect(await destroyed(undefined, ['data'], { doneOn: 'close' })).toEqual({ items: [1] });
    expect((await destroyed(boom, ['data'], { doneOn: 'close' })).error).toBe(boom);
  });

  test('gives an error that was asked for, and ends quietly at "close"', async () => {
    const outcome = await destroyed(boom, ['data', 'error'], { doneOn: 'close' });
    expect(outcome).toEqual({ items: [1, boom] });
  });
});

test.each(['end', 'close', 'never'])('a spent stream settles, with doneOn %s', async (doneOn) => {
  const stream = Readable.from(['a']).resume();
  await finished(stream);
  expect(await drain(iterate(stream, 'data', { doneOn }))).toEqual({ items: [] });
});

test('a missing file throws its own error', async () => {
  const { error } = await drain(iterate(createReadStream(join(folder, 'missing')), 'data'));
  expect(error).toMatchObject({ code: 'ENOENT' });
});

test('a loop that only reads ends with the reading side of a half-open socket', async () => {
  const socket = await tcp((peer) => peer.end('question'), true);
  expect(String((await drainArgs(iterate(socket, 'data'))).items)).toBe('question');
  expect(socket.writable).toBe(true);
});

test('leaving a stream neither destroys it nor keeps it paused', async () => {
  const stream = new PassThrough({ objectMode: true });
  const flow = iterate(stream, 'data', { highWaterMark: 1 });
  stream.write(1);
  await turn();
  expect(stream.isPaused()).toBe(true);
  await flow.return();
  expect([stream.destroyed, stream.isPaused()]).toEqual([false, false]);
});

test('a stream that the user paused is not resumed', async () => {
  const stream = new PassThrough({ objectMode: true }).pause();
  const flow = iterate(stream, 'data', { highWaterMark: 1 });
  stream.write(1);
  stream.read();
  await flow.next();
  await flow.return();
  expect(stream.isPaused()).toBe(true);
});

describe('readline', () => {
  test('ends when it closes, and is not resumed after that', async () => {
    const reader = createInterface({ input: Readable.from(['a\nb\nc\n']) });
    const resume = vi.spyOn(reader, 'resume');
    const flow = iterate(reader, ['line', 'close'], { highWaterMark: 1 });
    await nodeOnce(reader, 'pause');
    reader.close();
    expect(await drainArgs(flow)).toEqual({ items: ['a', 'b', 'c', undefined] });
    expect(resume).not.toHaveBeenCalled();
  });

  test('gives a last line that has no line break', async () => {
    const flow = iterate(createInterface({ input: Readable.from(['a\nb']) }), 'line');
    expect(await drainArgs(flow)).toEqual({ items: ['a', 'b'] });
  });

  test('settles at once if it is already closed', async () => {
    const reader = createInterface({ input: new PassThrough() });
    reader.close();
    expect(await drain(iterate(reader, 'line', { doneOn: 'close' }))).toEqual({ items: [] });
  });

  test('throws if its input is destroyed or fails', async () => {
    const [cut, failed] = [new PassThrough(), new PassThrough()];
    const loops = [cut, failed].map((input) => drain(iterate(createInterface({ input }), 'line')));
    cut.destroy();
    failed.destroy(boom);
    expect(await Promise.all(loops)).toMatchObject([{ error: PREMATURE }, { error: boom }]);
  });
});
