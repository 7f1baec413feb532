import { AsyncLocalStorage } from 'node:async_hooks';
import { spawn } from 'node:child_process';
import events, { EventEmitter } from 'node:events';
import net from 'node:net';
import { PassThrough } from 'node:stream';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { iterate, once, subscribe } from '../../src/index.js';
import { boom, drain, drainArgs, explode, range } from '../support/loops.js';
import { deferred, isPending, never, turn } from '../support/time.js';

function owned(options = {}, stop = vi.fn()) {
  const door = new EventEmitter();
  return { door, stop, flow: iterate(door, 'data', { doneOn: 'end', stop, ...options }) };
}

describe('stop', () => {
  const aborter = () => new AbortController();

  test.each([
    ['return', {}, ({ flow }) => void flow.return()],
    ['throw', {}, ({ flow }) => void flow.throw(boom).catch(() => {})],
    ['close', {}, ({ flow }) => flow.close()],
    ['an abort', {}, (_, controller) => controller.abort()],
    ['a timeout', { firstEventTimeout: 1 }, () => {}],
    ['an overflow', { maxBuffered: 1 }, ({ door }) => range(3).map((n) => door.emit('data', n))],
    ["the source's error", {}, ({ door }) => door.emit('error', boom)],
    ['a throwOn event', { throwOn: 'failed' }, ({ door }) => door.emit('failed', boom)],
    ['a filter that throws', { filter: explode }, ({ door }) => door.emit('data', 1)],
    ['an onEmit that throws', { onEmit: explode }, ({ door }) => door.emit('data', 1)],
    ['the return of a lazy loop', { lazy: true }, ({ flow }) => void flow.return()],
    ['the close of a lazy loop', { lazy: true }, ({ flow }) => flow.close()],
    ['a signal that was already aborted', { signal: AbortSignal.abort() }, () => {}],
  ])(
    'is called once after %s, with no read, and errors are absorbed',
    async (_, options, leave) => {
      const controller = aborter();
      const loop = owned({ signal: controller.signal, ...options });
      const { door, stop, flow } = loop;
      leave(loop, controller);
      expect(stop).not.toHaveBeenCalled();
      await vi.waitFor(() => expect(stop).toHaveBeenCalled(), { interval: 1 });
      expect(door.emit('error', boom)).toBe(true);
      flow.close();
      await drain(flow);
      await flow.return();
      expect([stop.mock.calls, door.listenerCount('data')]).toEqual([[[door]], 0]);
    },
  );

  test.each([
    ['take', (flow) => flow.take(1).toArray()],
    ['a callback that throws', (flow) => drain(flow.map(explode))],
  ])('is called when %s ends a later stage', async (_, read) => {
    const { door, stop, flow } = owned();
    door.emit('data', 1);
    await read(flow);
    expect(stop).toHaveBeenCalledOnce();
  });

  test('is not called after doneOn, even at a break, and nothing is absorbed', async () => {
    const { door, stop, flow } = owned();
    door.emit('data', 1);
    door.emit('end');
    await flow.return();
    expect([stop.mock.calls, door.eventNames()]).toEqual([[], []]);
  });

  test.each([
    ['ends', (stream) => stream.end(), 0],
    ['fails', (stream) => stream.destroy(boom), 1],
    ['is cut off', (stream) => stream.destroy(), 1],
  ])('with a stream that %s, before or after the call', async (_, finish, times) => {
    const stream = new PassThrough();
    for (const isOver of [false, true]) {
      const stop = vi.fn();
      const flow = iterate(stream, 'data', { stop });
      if (!isOver) finish(stream);
      await drain(flow);
      expect(stop).toHaveBeenCalledTimes(times);
      await turn();
    }
  });

  test.each([
    ['throws', explode],
    ['rejects', async () => explode()],
  ])('is called if on %s', async (_, on) => {
    const stop = vi.fn(explode);
    const source = { on, off() {}, removeListener() {} };
    await expect(async () => iterate(source, 'data', { stop }).next()).rejects.toBe(boom);
    await turn();
    expect(stop).toHaveBeenCalledOnce();
  });

  test.each([{ lowWaterMark: 5, highWaterMark: 1 }, { backpressure: true }, { via: 'bind' }])(
    'is not called if the call refuses %j',
    async (options) => {
      const stop = vi.fn();
      expect(() => owned(options, stop)).toThrow(/must be/);
      await turn();
      expect(stop).not.toHaveBeenCalled();
    },
  );

  test('must be a function, and only iterate takes it', () => {
    const door = new EventEmitter();
    expect(() => iterate(door, 'x', { stop: 'destroy' })).toThrow(
      new TypeError('"stop" must be a function; received "destroy".'),
    );
    expect(() => once(door, 'x', { stop() {} })).toThrow('"stop" is not an option');
    expect(() => subscribe(() => {}, { stop() {} })).toThrow('"stop" is not an option');
  });

  test('absorbs an error that follows the exit in the same emit', () => {
    const { door } = owned({ maxBuffered: 1 });
    door.emit('data', 1);
    door.emit('data', 2);
    expect(door.emit('error', boom)).toBe(true);
  });

  test.each([
    ['among the names', ['data', 'error'], {}],
    ['left out of throwOn', 'data', { throwOn: [] }],
  ])("absorbs an 'error' that is %s", async (_, names, options) => {
    const door = new EventEmitter();
    await iterate(door, names, { ...options, stop: () => door.emit('error', boom) }).return();
    expect([door.eventNames(), door.listenerCount('error')]).toEqual([['error'], 1]);
  });

  test('may emit, and the loop delivers only what came before', async () => {
    const { door, flow } = owned({}, (door) => door.emit('data', 2) || door.emit('error', boom));
    door.emit('data', 1);
    flow.close();
    await turn();
    expect(await drainArgs(flow)).toEqual({ items: [1] });
  });

  test('is waited for, after the buffered items', async () => {
    const stopped = deferred();
    const { door, flow } = owned({}, () => stopped.promise);
    door.emit('data', 1);
    flow.close();
    expect((await flow.read()).args).toEqual([1]);
    const last = flow.next();
    expect(await isPending(last)).toBe(true);
    stopped.resolve();
    expect((await last).done).toBe(true);
  });

  test('that never settles holds the exit, but no listener and no waiting read', async () => {
    const { door, flow } = owned({}, never);
    const read = flow.next();
    expect(await isPending(flow.return())).toBe(true);
    expect([(await read).done, door.eventNames()]).toEqual([true, ['error']]);
  });

  describe.each([
    ['throws', explode],
    ['rejects', async () => explode()],
  ])('that %s', (_, stop) => {
    test('fails a break', () => expect(owned({}, stop).flow.return()).rejects.toBe(boom));

    test('fails a closed loop after its items', async () => {
      const { door, flow } = owned({}, stop);
      door.emit('data', 1);
      flow.close();
      expect(await drainArgs(flow)).toEqual({ items: [1], error: boom });
    });

    test('gives way to the error that ended the loop', async () => {
      const { door, flow } = owned({}, stop);
      const first = new Error('first');
      door.emit('error', first);
      expect(await drain(flow)).toEqual({ items: [], error: first });
    });
  });

  test('may return a source that is a thenable, which is not run', async () => {
    const query = Object.assign(new EventEmitter(), { then: vi.fn(), abort: () => query });
    await iterate(query, 'row', { stop: (query) => query.abort() }).return();
    expect(query.then).not.toHaveBeenCalled();
  });

  test.each(['return', 'close'])('runs after inner sources have closed, at %s', async (way) => {
    const closed = deferred();
    const { door, stop, flow } = owned();
    const nested = flow.flatMap(() => subscribe(({ push }) => (push(1), () => closed.promise)));
    door.emit('data', 1);
    await nested.next();
    void nested[way]();
    await turn();
    expect([stop.mock.calls, door.emit('error', boom)]).toEqual([[], true]);
    closed.resolve();
    await turn();
    expect(stop).toHaveBeenCalledOnce();
  });

  test("runs in the reader's async context, or before a read in that of the call", async () => {
    const context = new AsyncLocalStorage();
    const seen = [];
    const see = () => seen.push(context.getStore());
    const [unread, read] = range(2).map(() => context.run('caller', () => owned({}, see)));
    const outcome = context.run('reader', () => drain(read.flow));
    for (const { door } of [unread, read]) context.run('emitter', () => door.emit('error', boom));
    await outcome;
    expect(seen).toEqual(['caller', 'reader']);
  });

  test('receives an EventTarget', async () => {
    const [target, stop] = [new EventTarget(), vi.fn()];
    await iterate(target, 'ping', { stop }).return();
    expect([stop.mock.calls, events.getEventListeners(target, 'error')]).toEqual([[[target]], []]);
  });

  test('can pause a stream that the loop had paused and resumes on leaving', async () => {
    const stream = new PassThrough({ objectMode: true });
    const flow = iterate(stream, 'data', { highWaterMark: 1, stop: (stream) => stream.pause() });
    for (const n of range(3)) stream.write(n);
    await turn();
    await flow.return();
    await turn();
    expect(stream.isPaused()).toBe(true);
  });
});

describe('a real source', () => {
  async function listening(server) {
    await events.once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    return server.address().port;
  }
  const hangingUp = { doneOn: 'close', stop: (socket) => socket.terminate() };

  test('a ws socket hangs up at a break', async () => {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    onTestFinished(() => server.close());
    await events.once(server, 'listening');
    const url = `ws://127.0.0.1:${server.address().port}`;
    const messages = iterate(new WebSocket(url), 'message', hangingUp);
    const [peer] = await events.once(server, 'connection');
    const closed = events.once(peer, 'close');
    peer.send('hello');
    expect(String(await messages.payloads().take(1).toArray())).toBe('hello');
    expect((await closed)[0]).toBe(1006);
  });

  test('a ws socket that is still connecting hangs up, and its error is absorbed', async () => {
    const port = await listening(net.createServer((peer) => peer.resume()));
    const socket = new WebSocket(`ws://127.0.0.1:${port}`);
    const errors = [];
    socket.on(events.errorMonitor, (error) => errors.push(error.message));
    const closed = new Promise((resolve) => socket.on('close', resolve));
    await iterate(socket, 'message', hangingUp).return();
    await closed;
    expect(errors).toEqual([expect.stringContaining('before the connection was established')]);
  });

  test('a silent TCP socket is destroyed at a timeout, even with an error', async () => {
    const server = net.createServer();
    const socket = net.connect(await listening(server), '127.0.0.1');
    const accepted = events.once(server, 'connection');
    const flow = iterate(socket, 'data', {
      firstEventTimeout: 50,
      stop: (socket) => socket.destroy(boom),
    });
    expect((await drain(flow)).error).toMatchObject({ name: 'TimeoutError' });
    await events.once((await accepted)[0].resume(), 'close');
    expect(socket.errored).toBe(boom);
  });

  const stopChild = (child) => child.kill() && once(child, 'exit', { throwOn: [], timeout: 5000 });

  test('a child has exited by the end of the loop', async () => {
    const script = 'setInterval(() => process.send("tick"), 5)';
    const child = spawn(process.execPath, ['-e', script], { stdio: [0, 1, 2, 'ipc'] });
    onTestFinished(() => void child.kill());
    const ticks = iterate(child, 'message', { doneOn: 'exit', stop: stopChild });
    expect(await ticks.payloads().take(2).toArray()).toEqual(['tick', 'tick']);
    expect(child.signalCode).toBe('SIGTERM');
  });

  test('a child that cannot start fails the loop with its own error', async () => {
    const flow = iterate(spawn('./no-such-program'), 'message', {
      doneOn: 'exit',
      stop: stopChild,
    });
    expect((await drain(flow)).error).toMatchObject({ code: 'ENOENT' });
  });
});

test('failures are absorbed though stop removes all the listeners', async () => {
  const { door, flow } = owned({}, (source) => source.removeAllListeners());
  await flow.return();
  expect(door.emit('error', boom)).toBe(true);
});
