import { EventEmitter } from 'node:events';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { concat, from, iterate, merge, share, subscribe } from '../../src/index.js';
import { abortListeners, boom, DONE, drain, explode, range } from '../support/loops.js';
import { runModule } from '../support/process.js';
import { deferred, isPending, never, turn } from '../support/time.js';

let door, aborter, log;
const values = () => iterate(door, 'x', { doneOn: 'end', signal: aborter.signal }).payloads();
const emit = (...all) => all.forEach((value) => door.emit('x', value));

beforeEach(() => {
  [door, aborter, log] = [new EventEmitter(), new AbortController(), []];
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
});
afterEach(() => {
  expect([vi.getTimerCount(), door.eventNames()]).toEqual([0, []]);
  vi.useRealTimers();
});

async function* logged(items, { signal }) {
  try {
    for await (const item of items) yield item;
    yield 'after';
  } catch (error) {
    log.push(error === signal.reason ? 'aborted' : error);
    yield 'caught';
  } finally {
    await turn();
    log.push(`finally ${signal.aborted}`);
  }
}

test("throws the source's failure inside, where it may be caught", async () => {
  const flow = values().through(logged);
  emit(1);
  door.emit('error', boom);
  expect([await flow.toArray(), log]).toEqual([
    [1, 'caught'],
    [boom, 'finally false'],
  ]);
});

test('runs on to its end after a close', async () => {
  const flow = values().through(logged);
  emit(1, 2);
  flow.close();
  expect(door.eventNames()).toEqual([]);
  expect([await flow.toArray(), log]).toEqual([[1, 2, 'after'], ['finally false']]);
});

test.each([
  ['returns', () => {}, { items: [] }, false],
  ['throws', explode, { items: [], error: boom }, true],
])(
  'releases the source when the generator %s, with no further read',
  async (_, end, outcome, isAborted) => {
    const go = deferred();
    let given;
    const flow = values().through(async function* (_, { signal }) {
      given = signal;
      yield* (await go.promise.then(end)) ?? [];
    });
    const withdrawn = flow.read({ timeout: 1 }).catch(() => {});
    await vi.advanceTimersByTimeAsync(1);
    await turn(go.resolve(await withdrawn));
    expect(door.eventNames()).toEqual([]);
    expect([await drain(flow), given.aborted]).toEqual([outcome, isAborted]);
  },
);

describe.each([
  ['return', (flow) => flow.return(), (read) => expect(read).resolves.toEqual(DONE)],
  [
    'an abort',
    (_, read) => (aborter.abort(boom), read.catch(() => {})),
    (read) => expect(read).rejects.toBe(boom),
  ],
])('at %s', (_, leave, expectRead) => {
  test('a waiting read of the items rejects, and the exit waits for the finally', async () => {
    const flow = values().through(logged);
    const read = flow.next();
    await turn();
    const exit = leave(flow, read);
    expect(door.eventNames()).toEqual([]);
    await exit;
    expect(log).toEqual(['aborted', 'finally true']);
    await expectRead(read);
  });

  test.each([
    (cause) => new Error('wrapped', { cause: new Error('again', { cause }) }),
    () => ({ code: 'ERR_CANCELED' }),
  ])('what the generator throws for that is dropped', async (wrap) => {
    const flow = values().through(async function* (items) {
      yield await items.read().catch((error) => Promise.reject(wrap(error)));
    });
    const read = flow.next();
    await leave(flow, read);
    await expectRead(read);
  });

  test('a generator that ignores its signal is waited for a moment, and no longer', async () => {
    const flow = values().through(async function* () {
      yield await never();
    });
    const read = flow.next();
    const exit = leave(flow, read);
    await turn();
    await vi.advanceTimersByTimeAsync(249);
    expect(await isPending(exit)).toBe(true);
    await vi.advanceTimersByTimeAsync(1);
    await exit;
    await expectRead(read);
  });
});

test('the failure of a finally reaches the reader who leaves while it waits', async () => {
  const flow = values().through(async function* (items) {
    try {
      yield* items;
    } finally {
      await new Promise((resolve) => setTimeout(resolve, 4000)).then(explode);
    }
  });
  void flow.next();
  const exit = flow.return().catch((error) => error);
  await turn();
  await vi.advanceTimersByTimeAsync(4000);
  expect(await exit).toBe(boom);
});

test('a generator that catches the abort and goes on is not waited for for ever', async () => {
  const flow = values().through(async function* (items) {
    yield await items.read().catch(never);
  });
  void flow.next();
  const exit = flow.return();
  await turn();
  await vi.advanceTimersByTimeAsync(5000);
  expect(await isPending(exit)).toBe(false);
});

test.each([concat, merge])('leaving is no end to a loop over %o of the items', async (combine) => {
  const flow = values().through((items, context) => logged(combine(['header'], items), context));
  await flow.next();
  void flow.next();
  await turn();
  await flow.return();
  expect(log).toEqual(['aborted', 'finally true']);
});

// Vitest fails the run on an unhandled rejection.
test('a read that the generator made ahead of time is no unhandled rejection', async () => {
  const flow = values().through(async function* (items) {
    const ahead = items.next();
    yield 'first';
    yield await ahead;
  });
  expect(await flow.take(1).toArray()).toEqual(['first']);
  await turn();
});

test('leaving before the first read releases the source, and aborts the signal', async () => {
  let given;
  await values()
    .through((items, context) => logged(items, (given = context)))
    .return();
  expect([given.signal.aborted, log]).toEqual([true, []]);
});

test.each([
  ['a failure of its own', () => explode(), boom],
  ['the abort', (signal) => signal.throwIfAborted(), undefined],
])('between steps, the exit waits for a finally that throws %s', async (_, cleanUp, error) => {
  const flow = from([1]).through(async function* (items, { signal }) {
    try {
      yield* items;
    } finally {
      await new Promise((resolve) => setTimeout(resolve, 9000));
      cleanUp(signal);
    }
  });
  await flow.next();
  const exit = flow.return().then(
    () => undefined,
    (error) => error,
  );
  await vi.advanceTimersByTimeAsync(8999);
  expect(await isPending(exit)).toBe(true);
  await vi.advanceTimersByTimeAsync(1);
  expect(await exit).toBe(error);
});

test("ready passes through, and so does the failure of the source's cleanup", async () => {
  const setup = deferred();
  const flow = subscribe(() => setup.promise).through(logged);
  expect(await isPending(flow.ready)).toBe(true);
  setup.resolve(explode);
  await flow.ready;
  await expect(flow.return()).rejects.toBe(boom);
});

test('may give a flow, which is closed and left with it', async () => {
  const flow = values().through((items) => merge(items.map(String), iterate(door, 'y').payloads()));
  emit(1);
  door.emit('y', 2);
  flow.close();
  expect(await flow.toArray()).toEqual(['1', 2]);
});

test("does not keep another source's failure from the reader", async () => {
  const stuck = from([]).through(async function* (_, { signal }) {
    yield await new Promise((resolve) => signal.addEventListener('abort', resolve));
  });
  const outcome = drain(merge(stuck, values()));
  await turn(door.emit('error', boom));
  expect(await outcome).toEqual({ items: [], error: boom });
});

test('keeps the rule of a share', async () => {
  const shared = share(values().through(logged));
  const [stalled, closed] = [from(shared), from(shared)];
  await turn();
  emit(...range(50));
  closed.close();
  const late = from(shared);
  emit(50);
  expect(await closed.toArray()).toEqual(range(50));
  door.emit('end');
  expect((await Promise.all([stalled.toArray(), late.toArray()]))[1]).toEqual([50, 'after']);
});

test('bad arguments throw at the call, and leave the flow usable', async () => {
  const flow = from([1]);
  expect(() => flow.through([])).toThrow('"generate" must be');
  expect(() => flow.through(async () => explode())).toThrow('must be an iterable');
  expect(() => flow.through(explode)).toThrow(boom);
  expect(await flow.toArray()).toEqual([1]);
});

describe.each([
  ['through', (generate) => values().through((_, context) => generate(context))],
  ['from', from],
])('a generator of %s that has taken its signal', (_, open) => {
  const leave = async (cleanUp) => {
    const flow = open(async function* ({ signal }) {
      try {
        yield await new Promise((resolve) => signal.addEventListener('abort', resolve));
      } finally {
        await cleanUp();
      }
    });
    void flow.next();
    const exit = flow.return().catch((error) => error);
    await turn();
    await vi.advanceTimersByTimeAsync(4999);
    expect(await isPending(exit)).toBe(true);
    await vi.advanceTimersByTimeAsync(1);
    return exit;
  };

  test('is waited for, and the failure of its slow finally is reported', async () => {
    const cleanUp = () => new Promise((resolve) => setTimeout(resolve, 5000)).then(explode);
    expect(await leave(cleanUp)).toBe(boom);
  });

  test('is waited for 5 s at most', async () => {
    expect(await leave(never)).toEqual(DONE);
  });
});

test('once it is closed it leaves its signal, and notices an abort at the next read', async () => {
  const flow = values().through(logged);
  emit(1, 2);
  await flow.next();
  flow.close();
  expect(abortListeners(aborter.signal)).toBe(0);
  aborter.abort(boom);
  await expect(flow.next()).rejects.toBe(boom);
  expect(log).toEqual(['finally true']);
});

describe('on a share, a generator that yields several items for one', () => {
  async function* thrice(items) {
    for await (const n of items) if (n !== 'skip') yield* [1, 2, 3].map((part) => `${n}${part}`);
  }
  const parts = (...names) => names.flatMap((n) => [1, 2, 3].map((part) => `${n}${part}`));

  test('gives a loop that joins none of the backlog', async () => {
    const shared = share(values().through(thrice));
    const slow = from(shared);
    await turn();
    await turn(emit(...range(20)));
    const late = from(shared).toArray();
    emit('new');
    door.emit('end');
    expect(await Promise.all([slow.toArray(), late])).toEqual([
      parts(...range(20), 'new'),
      parts('new'),
    ]);
  });

  test.each([['b'], ['b', 'skip']])('gives a loop that closes all of them', async (...last) => {
    const shared = share(values().through(thrice));
    const [open, closed] = [from(shared), from(shared)];
    await turn();
    emit('a', ...last);
    closed.close();
    expect(await closed.toArray()).toEqual(parts('a', 'b'));
    await open.return();
  });

  test('gives a loop that joins the rest of an item that never ends', async () => {
    const shared = share(
      values().through(async function* (items) {
        await items.read();
        for (let n = 0; ; n++) yield await turn(n);
      }),
    );
    const first = from(shared);
    emit('start');
    await first.next();
    const [a, b] = await from(shared).take(2).toArray();
    expect(b).toBe(a + 1);
    await first.return();
  });
});

describe('a generator that retries its reads after the reader has exited', () => {
  const run = (read, until, input = 'items') =>
    runModule(`
      import { EventEmitter } from 'node:events';
      import { iterate } from 'emitloop';
      let hadTurn = false;
      const flow = iterate(new EventEmitter(), 'x').through(async function* (items, { signal }) {
        const input = ${input};
        while (!(${until})) try { ${read} } catch {}
      });
      void flow.next();
      await new Promise(setImmediate);
      setTimeout(() => (hadTurn = true));
      await flow.return();
      console.log(hadTurn);`);
  const reads = ['yield await input.read();', 'for await (const item of input) yield item;'];
  beforeEach(() => void vi.useRealTimers());
  afterEach(() => void vi.useFakeTimers());

  test.each([
    ...reads,
    'yield await input.read({ signal, timeout: 1000 });',
    'yield* input.batch({ size: 10 });',
  ])('lets timers run, also behind an operator: %s', async (read) => {
    expect(await run(read, 'hadTurn', 'items.payloads()')).toBe('true\n');
  });

  test('lets the process exit, though it never stops', async () => {
    expect(await Promise.all(reads.map((read) => run(read, 'false')))).toEqual([
      'true\n',
      'true\n',
    ]);
  });
});
