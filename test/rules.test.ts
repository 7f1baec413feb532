// The rules of docs/guarantees.md, each run on every source and operator. A new one is a new row.
import { EventEmitter } from 'node:events';
import { Observable } from 'rxjs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import {
  Channel,
  emiterator,
  flatMapConcurrent,
  from,
  iterate,
  mapConcurrent,
  merge,
  share,
  subscribe,
  type Flow,
} from '../src/index.js';
import { abortListeners, boom, DONE, drain, explode } from './support/loops.js';
import { liveBytes } from './support/memory.js';
import { isPending, never, turn } from './support/time.js';

/** Each row gives one of these for each `data` event of the door, and ends as the door does. */
type Item = { args: unknown[] };
type Options = { signal?: AbortSignal };
type Hook = <T>(value: T) => T;

interface Row {
  open(door: EventEmitter, options: Options, hook: Hook): Flow<Item>;
  /** It calls `hook` from a callback, for each item. */
  hasCallback?: boolean;
  takesNoSignal?: boolean;
}

const events = (door: EventEmitter, options?: Options) =>
  iterate(door, 'data', { doneOn: 'end', ...options });

const operator = (apply: (flow: Flow<Item>) => Flow<Item>): Row => ({
  open: (door, options) => apply(events(door, options)),
});
const withCallback = (apply: (flow: Flow<Item>, hook: Hook) => Flow<Item>): Row => ({
  open: (door, options, hook) => apply(events(door, options), hook),
  hasCallback: true,
});

function wire(
  door: EventEmitter,
  push: (item: Item) => unknown,
  close: () => unknown,
  fail: (error: unknown) => unknown,
) {
  const onData = (...args: unknown[]) => push({ args });
  door.on('data', onData).on('end', close).on('error', fail);
  return () => void door.off('data', onData).off('end', close).off('error', fail);
}

const LONG = 3_600_000;
const work = { concurrency: 3, timeout: LONG };

const rows: Record<string, Row> = {
  iterate: { open: events },
  'iterate with every timer': {
    open: (door, options) =>
      iterate(door, 'data', {
        ...options,
        doneOn: 'end',
        firstEventTimeout: LONG,
        idleTimeout: LONG,
        keepAlive: true,
        yieldEvery: 2,
      }),
  },
  emiterator: {
    open: (door) => emiterator(door, ['data'], ['end'], ['error']) as unknown as Flow<Item>,
    takesNoSignal: true,
  },
  subscribe: {
    open: (door, options) =>
      subscribe(({ push, close, fail }) => wire(door, push, close, fail), options),
  },
  'subscribe with async setup': {
    open: (door, options) =>
      subscribe(async ({ push, close, fail }) => wire(door, push, close, fail), options),
  },
  'from a flow': operator(from),
  'from an Observable': {
    open: (door) =>
      from(
        new Observable<Item>((to) =>
          wire(door, to.next.bind(to), to.complete.bind(to), to.error.bind(to)),
        ),
      ),
    takesNoSignal: true,
  },
  map: withCallback((flow, hook) => flow.map(hook)),
  'async map': withCallback((flow, hook) => flow.map(async (item) => hook(item))),
  filter: withCallback((flow, hook) => flow.filter(hook)),
  'async filter': withCallback((flow, hook) => flow.filter(async (item) => hook(item))),
  takeWhile: withCallback((flow, hook) => flow.takeWhile(hook)),
  take: operator((flow) => flow.take(100)),
  drop: operator((flow) => flow.drop(0)),
  flatMap: withCallback((flow, hook) => flow.flatMap((item) => [hook(item)])),
  'flatMap of a generator': withCallback((flow, hook) =>
    flow.flatMap(async function* (item) {
      yield hook(item);
    }),
  ),
  batch: operator((flow) => flow.batch({ size: 3, within: 0 }).flatMap((items) => items)),
  'timed batch': operator((flow) => flow.batch({ size: 1, within: LONG }).map(([item]) => item)),
  merge: operator((flow) => merge(flow, [])),
  'tagged merge': operator((flow) => merge({ flow }).map(({ value }) => value)),
  share: operator((flow) => from(share(flow))),
  'share with a signal': { open: (door, options) => from(share(events(door), options)) },
  mapConcurrent: withCallback((flow, hook) => mapConcurrent(flow, hook, work)),
  'unordered mapConcurrent with a signal': {
    open: (door, options, hook) =>
      mapConcurrent(events(door), async (item) => hook(item), {
        concurrency: 1,
        ordered: false,
        ...options,
      }),
    hasCallback: true,
  },
  flatMapConcurrent: withCallback((flow, hook) =>
    flatMapConcurrent(
      flow,
      async function* (item) {
        yield hook(item);
      },
      work,
    ),
  ),
  'a chain of them all': withCallback((flow, hook) =>
    mapConcurrent(merge(share(flow.map(hook).filter(Boolean))), (item) => item, work)
      .batch({ size: 2, within: 0 })
      .flatMap((items) => items)
      .take(100),
  ),
};

let door: EventEmitter;
let aborter: AbortController;

beforeEach(() => {
  door = new EventEmitter();
  aborter = new AbortController();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
});
afterEach(() => void vi.useRealTimers());

const emit = (...values: unknown[]) => values.forEach((value) => door.emit('data', value));
const payloads = (items: Item[]) => items.map(({ args }) => args[0]);

function expectReleased() {
  expect(door.eventNames()).toEqual([]);
  expect(abortListeners(aborter.signal)).toBe(0);
  expect(vi.getTimerCount()).toBe(0);
}

describe.each(Object.entries(rows))('%s', (name, row) => {
  const open = (hook: Hook = (value) => value) => row.open(door, { signal: aborter.signal }, hook);

  test('delivers what came before the first read, in order, and then ends for ever', async () => {
    const flow = open();
    emit(1, 2, 3, 4, 5);
    door.emit('end');
    expect(payloads(await flow.toArray())).toEqual([1, 2, 3, 4, 5]);
    expect([await flow.next(), await flow.next()]).toEqual([DONE, DONE]);
    expectReleased();
  });

  test('delivers unread items before the error, and throws that once', async () => {
    const flow = open();
    emit(1, 2, 3);
    door.emit('error', boom);
    const { items, error } = await drain(flow);
    expect([payloads(items), error]).toEqual([[1, 2, 3], boom]);
    expect(await flow.next()).toEqual(DONE);
    expectReleased();
  });

  test.each(['end', 'error'])(
    'keeps an %s that comes while the loop body is busy',
    async (name) => {
      const flow = open();
      emit(1);
      await flow.next();
      emit(2);
      await turn();
      door.emit(name, boom);
      await turn();
      const { items, error } = await drain(flow);
      expect([payloads(items), error]).toEqual([[2], name === 'error' ? boom : undefined]);
      expectReleased();
    },
  );

  test('treats no payload as special', async () => {
    const odd = [undefined, null, 0, '', false, never(), [], boom];
    const flow = open();
    emit(...odd);
    door.emit('end');
    const got = payloads(await flow.toArray());
    expect(got.map((value, at) => value === odd[at])).toEqual(odd.map(() => true));
  });

  test('answers several waiting reads in order', async () => {
    const flow = open();
    const reads = Promise.allSettled([flow.next(), flow.next(), flow.next(), flow.next()]);
    await turn();
    emit(1, 2);
    door.emit('error', boom);
    expect(await reads).toMatchObject([
      { value: { value: { args: [1] } } },
      { value: { value: { args: [2] } } },
      { reason: boom },
      { value: DONE },
    ]);
  });

  const exits: Record<string, (flow: Flow<Item>) => Promise<unknown>> = {
    return: async (flow) => expect(await flow.return()).toEqual(DONE),
    throw: (flow) => expect(flow.throw(boom)).rejects.toBe(boom),
    dispose: (flow) => flow[Symbol.asyncDispose](),
  };

  describe.each(Object.entries(exits))('%s', (_, leave) => {
    test('releases everything before the first read, and drops what is unread', async () => {
      const flow = open();
      emit(1, 2);
      await leave(flow);
      expectReleased();
      expect(await flow.next()).toEqual(DONE);
    });

    test('is not stuck behind waiting reads, and ends them', async () => {
      const flow = open();
      const reads = [flow.next(), flow.next()];
      await turn();
      const left = leave(flow);
      expectReleased();
      await left;
      expect(await Promise.all(reads)).toEqual([DONE, DONE]);
    });
  });

  test('releases everything at a break', async () => {
    const flow = open();
    emit(1, 2, 3);
    for await (const { args } of flow) if (args[0] === 1) break;
    expectReleased();
  });

  test('close stops the intake at once, and delivers what was received', async () => {
    const flow = open();
    await turn();
    emit(1, 2, 3, 4, 5, 6, 7, 8, 9);
    flow.close();
    expect(door.eventNames()).toEqual([]);
    emit(10);
    expect(payloads(await flow.toArray())).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expectReleased();
  });

  test('close ends a waiting read', async () => {
    const flow = open();
    const read = flow.next();
    expect(await isPending(read)).toBe(true);
    flow.close();
    expect(await read).toEqual(DONE);
    expectReleased();
  });

  test('does not retain a consumed item', async () => {
    const flow = open();
    const consume = async () => {
      const payload = {};
      emit(payload);
      await flow.next();
      return new WeakRef(payload);
    };
    const consumed = await consume();
    // An iterable that is being flattened is held until a read finds its end.
    if (/flatMap|^batch|chain/.test(name)) void flow.next();
    await liveBytes();
    expect(consumed.deref()).toBeUndefined();
    await flow.return();
  });

  test('leaves other listeners alone', async () => {
    const heard = vi.fn();
    door.on('data', heard);
    await open().return();
    emit(1);
    expect(heard.mock.calls).toEqual([[1]]);
  });

  if (!row.takesNoSignal) {
    test('an abort rejects the waiting read with its reason', async () => {
      const flow = open();
      const reads = Promise.allSettled([flow.next(), flow.next()]);
      await turn();
      aborter.abort('enough');
      expectReleased();
      expect(await reads).toMatchObject([{ reason: 'enough' }, { value: DONE }]);
    });

    test('an abort drops what is unread', async () => {
      const flow = open();
      emit(1, 2, 3);
      await flow.next();
      await turn();
      aborter.abort(boom);
      expectReleased();
      expect(await drain(flow)).toEqual({ items: [], error: boom });
    });

    test('a signal that is already aborted rejects the first read', async () => {
      aborter.abort(boom);
      const flow = open();
      expectReleased();
      expect(await drain(flow)).toEqual({ items: [], error: boom });
    });
  }

  if (row.hasCallback) {
    test('a failure in the callback closes the source and reaches the reader', async () => {
      let calls = 0;
      const flow = open((value) => (++calls === 2 ? explode() : value));
      emit(1, 2, 3);
      const { items, error } = await drain(flow);
      expect([payloads(items), error]).toEqual([[1], boom]);
      expectReleased();
    });

    test('the callback does not run inside emit', async () => {
      const hook = vi.fn((value) => value);
      const flow = open(hook);
      const read = flow.next();
      await turn();
      emit(1);
      expect(hook).not.toHaveBeenCalled();
      await read;
      expect(hook).toHaveBeenCalledOnce();
      await flow.return();
    });

    test('the callback may end its own flow', async () => {
      const flow: Flow<Item> = open((value) => (void flow.return(), value));
      const read = flow.next();
      emit(1, 2);
      expect(await read).toEqual(DONE);
      await turn();
      expectReleased();
    });
  }
});

describe.each<[string, (flow: Flow<Item>, callback: () => Promise<never>) => Flow<unknown>]>([
  ['map', (flow, callback) => flow.map(callback)],
  ['filter', (flow, callback) => flow.filter(callback)],
  ['flatMap', (flow, callback) => flow.flatMap(callback)],
  [
    'merge',
    (flow, callback) => merge(flow, { [Symbol.asyncIterator]: () => ({ next: callback }) }),
  ],
  ['mapConcurrent', (flow, callback) => mapConcurrent(flow, callback, work)],
  ['flatMapConcurrent', (flow, callback) => flatMapConcurrent(flow, callback, work)],
])('%s, with work under way', (name, apply) => {
  test('lets the reader leave, and a later rejection is not unhandled', async () => {
    let reject = (error: unknown): void => expect.unreachable(String(error));
    const flow = apply(events(door), () => new Promise((...both) => (reject = both[1])));
    const read = flow.next();
    if (name !== 'merge') emit(1);
    await turn();
    await flow.return();
    expect(await read).toEqual(DONE);
    expectReleased();
    // Vitest fails the run on an unhandled rejection.
    reject(boom);
    await turn();
  });

  test('an abort does not wait for it', async () => {
    const flow = apply(events(door, { signal: aborter.signal }), never);
    const read = flow.next();
    if (name !== 'merge') emit(1);
    await turn();
    aborter.abort(boom);
    await expect(read).rejects.toBe(boom);
    expectReleased();
  });
});

test('a loop over a channel follows the same order, but leaves the channel open', async () => {
  const channel = new Channel<number>();
  const first = from(channel);
  const waiting = first.next();
  await first.return();
  expect(await waiting).toEqual(DONE);
  await channel.write(1);
  channel.fail(boom);
  const second = from(channel);
  expect(await drain(second)).toEqual({ items: [1], error: boom });
  expect(await second.next()).toEqual(DONE);
});
