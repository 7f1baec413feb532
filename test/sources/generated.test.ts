// `from` of a function.
import { EventEmitter, once } from 'node:events';
import { createServer, get } from 'node:http';
import { describe, expect, test, vi } from 'vitest';
import { concat, from, iterate, merge, subscribe } from '../../src/index.js';
import { boom, DONE, drain, explode } from '../support/loops.js';
import { never, sleep, turn } from '../support/time.js';

function listening() {
  const [door, log] = [new EventEmitter(), []];
  const flow = from(async function* ({ signal }) {
    try {
      yield* iterate(door, 'x', { doneOn: 'end', signal }).payloads();
      log.push('after');
    } finally {
      await turn();
      log.push(`finally ${signal.aborted}`);
    }
  });
  return { door, log, flow };
}

test.each([
  ['end', { items: [1] }, ['after', 'finally false']],
  ['error', { items: [1], error: boom }, ['finally false']],
])('gives what the generator gives, up to its %s', async (name, expected, logged) => {
  const { door, log, flow } = listening();
  const outcome = drain(flow);
  door.emit('x', 1);
  door.emit(name, boom);
  expect([await outcome, log]).toEqual([expected, logged]);
});

test.each(['return', 'close'])(
  '%s aborts it while it is silent, quietly, and waits for its finally',
  async (way) => {
    const { door, log, flow } = listening();
    const read = flow.next();
    await turn();
    const exit = flow[way]();
    expect(door.eventNames()).toEqual([]);
    await (exit ?? read);
    expect([await read, log]).toEqual([DONE, ['finally true']]);
  },
);

test.each(['return', 'close'])('%s between steps runs its finally', async (way) => {
  const { door, log, flow } = listening();
  const read = flow.next();
  door.emit('x', 1);
  await read;
  await flow[way]();
  expect([await flow.toArray(), log, door.eventNames()]).toEqual([[], ['finally true'], []]);
});

test('a loop that catches the abort and goes on does not keep the reader', async () => {
  const flow = from(async function* ({ signal }) {
    for (;;) yield await sleep(60_000, 1, { signal }).catch(never);
  });
  const all = flow.toArray();
  flow.close();
  expect(await all).toEqual([]);
});

test.each(['return', 'close'])(
  'a flow that it gives, with that signal, ends quietly at %s',
  async (way) => {
    const door = new EventEmitter();
    const flow = from(({ signal }) => iterate(door, 'x', { signal }));
    const read = flow.next();
    await flow[way]();
    expect([await read, door.eventNames()]).toEqual([DONE, []]);
  },
);

test('an abort of the flow that reads it reaches it', async () => {
  const aborter = new AbortController();
  let given;
  const own = ({ signal }) => ((given = signal), [never()]);
  const read = merge(own, iterate(new EventEmitter(), 'x', { signal: aborter.signal })).next();
  aborter.abort(boom);
  await expect(read).rejects.toBe(boom);
  expect(given.reason).toBe(boom);
});

test('leaves no hole in a concat', async () => {
  const flow = concat(
    function* () {
      yield* [1, 2];
    },
    subscribe(({ push }) => push('later')),
  );
  await flow.next();
  flow.close();
  expect(await flow.toArray()).toEqual([]);
});

test.each([
  { [Symbol.iterator]: () => [1].values() },
  { subscribe: (listener) => (listener(1), () => {}) },
  { next: () => ({ value: 1 }) },
])('a function that is a source itself is read as that', async (members) => {
  const source = Object.assign(vi.fn(), members);
  expect(await from(source).take(1).toArray()).toEqual([1]);
  expect(source).not.toHaveBeenCalled();
});

test('a function that gives no iterable is refused at the call', () => {
  expect(() => from(async () => explode())).toThrow('must be an iterable');
  expect(() => from(explode)).toThrow(boom);
});

describe('the failure of a finally', () => {
  const failing = (error) =>
    from(async function* ({ signal }) {
      try {
        yield 1;
        await sleep(60_000, 1, { signal });
      } finally {
        await Promise.reject(error);
      }
    });

  test.each([
    new Error('Could not cancel the subscription: 503'),
    new Error('aborted'),
    Object.assign(new Error('own timeout', { cause: new DOMException('', 'TimeoutError') }), {
      name: 'AbortError',
    }),
    Object.assign(new Error('current transaction is aborted'), { code: '25P02' }),
    Object.assign(new Error('timeout'), { code: 'ECONNABORTED' }),
    Object.assign(new Error('conflict'), { name: 'TransactionCanceledException' }),
  ])('is reported whatever it says: %s', async (error) => {
    for (const reads of [1, 2]) {
      const flow = failing(error);
      for (let left = reads; left > 0; left--) void flow.next();
      await turn();
      await expect(flow.return()).rejects.toBe(error);
    }
  });

  test.each([
    new (class APIUserAbortError extends Error {})('Request was aborted.'),
    new DOMException('stopped', 'AbortError'),
    Object.assign(new Error('canceled'), { name: 'CanceledError' }),
  ])("is dropped if it is a library's error for an abort: %s", async (error) => {
    const flow = failing(error);
    await flow.next();
    expect(await flow.return()).toEqual(DONE);
  });
});

test('a connection that is reset in a finally is a failure', async () => {
  const reset = Object.assign(new Error('aborted'), { code: 'ECONNRESET' });
  const flow = from(async function* () {
    try {
      yield 1;
    } finally {
      await Promise.reject(reset);
    }
  });
  await flow.next();
  await expect(flow.return()).rejects.toBe(reset);
});

test('the abort of an HTTP response is no failure', async () => {
  const server = createServer((_, response) => response.write('x')).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const flow = from(async function* ({ signal }) {
    const request = get({ host: '127.0.0.1', port: server.address().port, signal });
    yield* (
      await once(
        request.on('error', () => {}),
        'response',
      )
    )[0];
  });
  await flow.next();
  void flow.next();
  await turn();
  expect(await flow.return()).toEqual(DONE);
  server.close();
});
