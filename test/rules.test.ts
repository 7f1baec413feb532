// The rules of docs/guarantees.md, each run on every source and operator. A new one is a new row.
import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { Observable } from 'rxjs';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import {
  Channel,
  concat,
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
import * as light from '../src/light.js';
import { withFrozenScheduling } from './support/frozen-scheduling.js';
import { abortListeners, boom, DONE, drain, explode } from './support/loops.js';
import { liveBytes } from './support/memory.js';
import { deferred, isPending, never, turn } from './support/time.js';

/** Each row gives one of these for each `data` event of the door, and ends as the door does. */
type Item = { args: unknown[] };
type Options = { signal?: AbortSignal };
type Hook = <T>(value: T) => T;

interface Row {
  open(door: EventEmitter, options: Options, hook: Hook): Flow<Item>;
  /** It calls `hook` from a callback, for each item. */
  hasCallback?: boolean;
  takesNoSignal?: boolean;
  /** It does not end at one `doneOn` event: it has no such option, or several sources. */
  hasNoEndEvent?: boolean;
  /** Of items that come in a burst, it may give only the newest. */
  keepsNewest?: boolean;
  /** It passes items through a generator, whose variables hold the latest one. */
  holdsLatest?: boolean;
  /** It flattens iterables, and holds each until a read finds its end. */
  flattens?: boolean;
  /** How many items it can finish with no read, if that is bounded by generators that wait. */
  roomFor?: number;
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

const withLight = (apply: (loop: light.Loop<Item>, hook: Hook) => Flow<Item>): Row => ({
  open: (door, options, hook) =>
    apply(light.iterate(door, 'data', { ...options, doneOn: 'end' }), hook),
  hasCallback: true,
});

const newest = (row: Row): Row => ({ ...row, keepsNewest: true });
const flattening = (row: Row): Row => ({ ...row, flattens: true });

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

/** A door that a loop owns by `stop` keeps one listener, which absorbs its late errors. */
const owned = new WeakSet();

const TICK = 10;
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
  'iterate with a filter': {
    open: (door, options) =>
      iterate(door, ['data', 'end'], {
        ...options,
        doneOn: 'end',
        filter: ({ event }) => event === 'data',
      }),
  },
  'iterate with stop': {
    open(door, options) {
      owned.add(door);
      return iterate(door, 'data', { ...options, doneOn: 'end', stop: () => {} });
    },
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
  'from a light loop': {
    open: (door, options) => from(light.iterate(door, 'data', { ...options, doneOn: 'end' })),
  },
  'from the payloads of a light subscribe': {
    open: (door, options) =>
      from(
        light
          .subscribe<{ event: 'item'; args: [Item] }>(
            ({ push, close, fail }) =>
              wire(door, (item) => push({ event: 'item', args: [item] }), close, fail),
            options,
          )
          .payloads(),
      ),
  },
  'a light loop in merge, share and mapConcurrent': withLight((loop, hook) =>
    mapConcurrent(share(merge(loop, [])), hook, work),
  ),
  'a light loop in concat': withLight((loop, hook) => concat([], loop, []).map(hook)),
  'from a flow': operator(from),
  'from with every option': {
    open: (door, options) =>
      from(events(door), { ...options, firstEventTimeout: LONG, idleTimeout: LONG }),
  },
  'from a function': { open: (door, options) => from(() => events(door), options) },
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
  payloads: operator((flow) => flow.map((item) => ({ event: 'item', args: [item] })).payloads()),
  eventsBy: operator((flow) =>
    flow
      .map(({ args }) => ({ type: 'item', args }))
      .eventsBy('type')
      .payloads(),
  ),
  take: operator((flow) => flow.take(100)),
  drop: operator((flow) => flow.drop(0)),
  flatMap: flattening(withCallback((flow, hook) => flow.flatMap((item) => [hook(item)]))),
  'flatMap of a generator': flattening(
    withCallback((flow, hook) =>
      flow.flatMap(async function* (item) {
        yield hook(item);
      }),
    ),
  ),
  through: {
    ...withCallback((flow, hook) =>
      flow.through(async function* (items) {
        for await (const item of items) yield hook(item);
      }),
    ),
    holdsLatest: true,
  },
  batch: flattening(
    operator((flow) => flow.batch({ size: 3, within: 0 }).flatMap((items) => items)),
  ),
  'timed batch': operator((flow) => flow.batch({ size: 1, within: LONG }).map(([item]) => item)),
  'quiet batch': newest(operator((flow) => flow.batch({ quiet: TICK }).flatMap((items) => items))),
  debounce: newest(operator((flow) => flow.debounce(TICK))),
  'debounce with maxWait': newest(operator((flow) => flow.debounce(LONG, { maxWait: TICK }))),
  throttle: newest(operator((flow) => flow.throttle(TICK))),
  mapLatest: newest(withCallback((flow, hook) => flow.mapLatest(hook))),
  flatMapLatest: newest(withCallback((flow, hook) => flow.flatMapLatest((item) => [hook(item)]))),
  whenIdle: operator((flow) => flow.whenIdle(LONG, explode)),
  'takeUntil a signal': operator((flow) => flow.takeUntil(longLived.signal)),
  'takeUntil a promise': operator((flow) => flow.takeUntil(never())),
  concat: operator((flow) => concat([], flow, [])),
  merge: operator((flow) => merge(flow, [])),
  'tagged merge': operator((flow) => merge({ flow }).map(({ value }) => value)),
  share: operator((flow) => from(share(flow))),
  'share with a signal': { open: (door, options) => from(share(events(door), options)) },
  mapConcurrent: withCallback((flow, hook) => mapConcurrent(flow, hook, work)),
  'mapConcurrent with a key and a rate': withCallback((flow, hook) =>
    mapConcurrent(flow, hook, { ...work, key: () => 'same', rate: { limit: 50, interval: LONG } }),
  ),
  'unordered mapConcurrent with a signal': {
    open: (door, options, hook) =>
      mapConcurrent(events(door), async (item) => hook(item), {
        concurrency: 1,
        ordered: false,
        ...options,
      }),
    hasCallback: true,
  },
  flatMapConcurrent: {
    ...withCallback((flow, hook) =>
      flatMapConcurrent(
        flow,
        async function* (item) {
          yield hook(item);
        },
        work,
      ),
    ),
    flattens: true,
    roomFor: 4,
  },
  'a chain of them all': flattening(
    withCallback((flow, hook) =>
      mapConcurrent(merge(share(flow.map(hook).filter(Boolean))), (item) => item, work)
        .batch({ size: 2, within: 0 })
        .flatMap((items) => items)
        .take(100),
    ),
  ),
};

for (const name of ['subscribe', 'subscribe with async setup', 'from an Observable', 'concat'])
  rows[name].hasNoEndEvent = true;
for (const name of ['merge', 'tagged merge', 'a chain of them all'])
  rows[name].hasNoEndEvent = true;
for (const name of Object.keys(rows).filter((name) => /light (subscribe|loop in)/.test(name)))
  rows[name].hasNoEndEvent = true;

const context = new AsyncLocalStorage();
let door: EventEmitter;
let aborter: AbortController;
/** Its signal never aborts. Each test has its own, so that a leak fails only the test that leaks. */
let longLived: AbortController;

beforeEach(() => {
  door = new EventEmitter();
  aborter = new AbortController();
  longLived = new AbortController();
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
});
afterEach(() => void vi.useRealTimers());

const emit = (...values: unknown[]) => values.forEach((value) => door.emit('data', value));
const payloads = (items: Item[]) => items.map(({ args }) => args[0]);

const listenedTo = () => door.eventNames().filter((name) => name !== 'error' || !owned.has(door));

function expectReleased() {
  expect(listenedTo()).toEqual([]);
  expect(abortListeners(aborter.signal) + abortListeners(longLived.signal)).toBe(0);
  expect(vi.getTimerCount()).toBe(0);
}

describe.each(Object.entries(rows))('%s', (_, row) => {
  const open = (hook: Hook = (value) => value) => row.open(door, { signal: aborter.signal }, hook);
  /** A rule that counts on every item of a burst, or on an item that needs no time to pass. */
  const testEveryItem = test.skipIf(row.keepsNewest);

  /** Emits each value apart from the others, so that every row gives them all. */
  async function emitSlowly(...values: unknown[]) {
    for (const value of values) {
      await turn();
      context.run('emitter', () => emit(value));
      await turn();
      context.run('timers', () => vi.advanceTimersByTime(2 * TICK));
    }
    await turn();
  }

  test.each(['end', 'error'])('gives the last item of a burst before the %s', async (name) => {
    const outcome = drain(open());
    emit(1, 2, undefined);
    door.emit(name, boom);
    const { items, error } = await outcome;
    expect([items.at(-1)?.args, error]).toEqual([[undefined], name === 'error' ? boom : undefined]);
    expectReleased();
  });

  test.skipIf(row.hasNoEndEvent)('says in a ClosedError which event ended it', async () => {
    const flow = open();
    const waiting = flow.read().catch((error) => error);
    await turn();
    door.emit('end', 4001, 'bad version');
    const why = { name: 'ClosedError', event: 'end', args: [4001, 'bad version'] };
    expect([await waiting, await flow.read().catch((error) => error)]).toMatchObject([why, why]);
  });

  test("runs callbacks in the reader's context", async () => {
    const seen = new Set();
    const see: Hook = (value) => (seen.add(context.getStore()), value);
    const items = context.run('reader', () => open(see).map(see).toArray());
    await emitSlowly(1, 2, 3);
    context.run('emitter', () => door.emit('end'));
    expect([payloads(await items), [...seen]]).toEqual([[1, 2, 3], ['reader']]);
  });

  test('needs none of the globals that fake timers replace', async () => {
    await withFrozenScheduling(async () => {
      const items = open().toArray();
      await emitSlowly(1, 2);
      door.emit('end');
      expect(await isPending(items)).toBe(false);
      expect(payloads(await items)).toEqual([1, 2]);
    });
  });

  test('enters no callback again, though one reads and emits', async () => {
    const [got, depths] = [[] as Item[], [] as number[]];
    const read = () => flow.next().then(({ value }) => value && got.push(value));
    let depth = 0;
    const meddle: Hook = (value) => {
      depths.push(++depth);
      if (depths.length === 1) void (emit(2), read());
      depth--;
      return value;
    };
    const flow: Flow<Item> = open(meddle).map((item) => (row.hasCallback ? item : meddle(item)));
    void read();
    await emitSlowly(1);
    await emitSlowly(3);
    door.emit('end');
    await flow.forEach((item) => got.push(item));
    expect(depths.filter((each) => each > 1)).toEqual([]);
    expect(payloads(got).join('')).toMatch(row.keepsNewest ? /^1?2?3$/ : /^123$/);
    expectReleased();
  });

  test.each(['close', 'return', 'abort'])('is released as an inner source, at %s', async (way) => {
    const outerAborter = new AbortController();
    const outer = subscribe(({ push }) => push(0), { signal: outerAborter.signal }).flatMap(() =>
      open(),
    );
    const read = outer.next().catch((error) => error);
    await turn();
    if (way === 'abort') outerAborter.abort(boom);
    else void outer[way]();
    expect(await read).toEqual(way === 'abort' ? boom : DONE);
    expectReleased();
  });

  testEveryItem(
    'delivers what came before the first read, in order, and then ends for ever',
    async () => {
      const flow = open();
      emit(1, 2, 3, 4, 5);
      door.emit('end');
      expect(payloads(await flow.toArray())).toEqual([1, 2, 3, 4, 5]);
      expect([await flow.next(), await flow.next()]).toEqual([DONE, DONE]);
      expectReleased();
    },
  );

  testEveryItem('delivers unread items before the error, and throws that once', async () => {
    const flow = open();
    emit(1, 2, 3);
    door.emit('error', boom);
    const { items, error } = await drain(flow);
    expect([payloads(items), error]).toEqual([[1, 2, 3], boom]);
    expect(await flow.next()).toEqual(DONE);
    expectReleased();
  });

  testEveryItem.each(['end', 'error'])(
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

  testEveryItem('treats no payload as special', async () => {
    const odd = [undefined, null, 0, '', false, never(), [], boom];
    const flow = open();
    emit(...odd);
    door.emit('end');
    const got = payloads(await flow.toArray());
    expect(got.map((value, at) => value === odd[at])).toEqual(odd.map(() => true));
  });

  testEveryItem('answers several waiting reads in order', async () => {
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

  testEveryItem('releases everything at a break', async () => {
    const flow = open();
    emit(1, 2, 3);
    for await (const { args } of flow) if (args[0] === 1) break;
    expectReleased();
  });

  testEveryItem('close stops the intake at once, and delivers what was received', async () => {
    const flow = open();
    await turn();
    emit(1, 2, 3, 4, 5, 6, 7, 8, 9);
    flow.close();
    expect(listenedTo()).toEqual([]);
    emit(10);
    expect(payloads(await flow.toArray())).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expectReleased();
  });

  for (const way of ['return', 'abort']) {
    const testWay = test.skipIf(row.keepsNewest || (way === 'abort' && row.takesNoSignal));
    testWay(`forEach takes no more of a backlog after its callback's ${way}`, async () => {
      const flow = open();
      emit(1, 2, 3);
      const leave = vi.fn(() => void (way === 'abort' ? aborter.abort(boom) : flow.return()));
      expect(await flow.forEach(leave).catch((error) => error)).toBe(
        way === 'abort' ? boom : undefined,
      );
      expect(leave).toHaveBeenCalledOnce();
      expectReleased();
    });
  }

  test('loses no item to a read that is withdrawn', async () => {
    const [flow, impatient] = [open(), new AbortController()];
    const reads = Promise.allSettled([
      flow.read({ timeout: 1 }),
      flow.read({ signal: impatient.signal }),
    ]);
    await turn();
    vi.advanceTimersByTime(1);
    impatient.abort(boom);
    expect(await reads).toMatchObject([{ reason: { name: 'TimeoutError' } }, { reason: boom }]);
    await emitSlowly(1);
    door.emit('end');
    expect(payloads(await flow.toArray())).toEqual([1]);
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

  testEveryItem('does not retain a consumed item', async () => {
    const flow = open();
    const consume = async () => {
      const payload = {};
      emit(payload);
      await flow.next();
      return new WeakRef(payload);
    };
    const consumed = await consume();
    if (row.holdsLatest) await consume();
    if (row.flattens) void flow.next();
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

  describe.skipIf(row.takesNoSignal)('with a signal', () => {
    test('an abort rejects the waiting read with its reason', async () => {
      const flow = open();
      const reads = Promise.allSettled([flow.next(), flow.next()]);
      await turn();
      aborter.abort('enough');
      expectReleased();
      expect(await reads).toMatchObject([{ reason: 'enough' }, { value: DONE }]);
    });

    testEveryItem('an abort drops what is unread', async () => {
      const flow = open();
      emit(1, 2, 3);
      await flow.next();
      await turn();
      aborter.abort(boom);
      expectReleased();
      expect(await drain(flow)).toEqual({ items: [], error: boom });
    });

    test.each([
      ['close', 0],
      ['close', 40],
      ['end', 0],
      ['end', 40],
    ])('leaves its signals at the %s, with %d unread and no read to come', async (way, count) => {
      const flow = open();
      // Generators that wait for room are open, and an abort must reach them.
      emit(...Array(Math.min(count, row.roomFor ?? count)).keys());
      if (way === 'close') flow.close();
      else door.emit('end');
      await turn();
      expect(abortListeners(aborter.signal) + abortListeners(longLived.signal)).toBe(0);
      await flow.return();
    });

    test('leaves its signal with the last item of a take', async () => {
      const read = open().take(1).next();
      await emitSlowly(1);
      await read;
      expectReleased();
    });

    test('an abort after the end still drops what is unread', async () => {
      const flow = open();
      emit(...Array(40).keys());
      door.emit('end');
      await turn();
      aborter.abort(boom);
      expect(await drain(flow)).toEqual({ items: [], error: boom });
    });

    test('an abort comes once, also to forEach', async () => {
      const flow = open();
      const loop = flow.forEach(() => {});
      aborter.abort(boom);
      await expect(loop).rejects.toBe(boom);
      expect(await flow.next()).toEqual(DONE);
    });

    test('a signal that is already aborted rejects the first read', async () => {
      aborter.abort(boom);
      const flow = open();
      expectReleased();
      expect(await drain(flow)).toEqual({ items: [], error: boom });
    });
  });

  describe.runIf(row.hasCallback)('with a callback', () => {
    testEveryItem(
      'a failure in the callback closes the source and reaches the reader',
      async () => {
        let calls = 0;
        const flow = open((value) => (++calls === 2 ? explode() : value));
        emit(1, 2, 3);
        const { items, error } = await drain(flow);
        expect([payloads(items), error]).toEqual([[1], boom]);
        expectReleased();
      },
    );

    // `forEach` takes a backlog in one run, where `for await` polls for each item.
    testEveryItem('a failure in the callback reaches forEach in its place', async () => {
      let calls = 0;
      const flow = open((value) => (++calls === 2 ? explode() : value));
      const items: Item[] = [];
      emit(1, 2, 3);
      await expect(flow.forEach((item) => items.push(item))).rejects.toBe(boom);
      expect(payloads(items)).toEqual([1]);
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
  });
});

describe.each<[string, (flow: Flow<Item>, callback: () => Promise<never>) => Flow<unknown>]>([
  ['map', (flow, callback) => flow.map(callback)],
  ['filter', (flow, callback) => flow.filter(callback)],
  ['flatMap', (flow, callback) => flow.flatMap(callback)],
  ['mapLatest', (flow, callback) => flow.mapLatest(callback)],
  ['flatMapLatest', (flow, callback) => flow.flatMapLatest(callback)],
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

  test('an abort after the source has ended does not wait', async () => {
    const source = events(door, { signal: aborter.signal });
    const flow = apply(name === 'merge' ? source.map(never) : source, never);
    emit(1);
    door.emit('end');
    const read = flow.next();
    await turn();
    aborter.abort(boom);
    await expect(read).rejects.toBe(boom);
    expectReleased();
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

describe.each<[string, (flow: Flow<unknown>, callback: () => unknown) => Flow<unknown>]>([
  ['flatMap', (flow, callback) => flow.flatMap(callback)],
  ['flatMapLatest', (flow, callback) => flow.flatMapLatest(callback)],
  ['flatMapConcurrent', (flow, callback) => flatMapConcurrent(flow, callback, { concurrency: 1 })],
])('the inner source of %s', (_, flatten) => {
  test('is closed with the flow, if it is shared', async () => {
    const room = share(events(door));
    const flow = flatten(from([0]), () => room);
    const all = flow.toArray();
    await turn();
    flow.close();
    expect(await all).toEqual([]);
    expectReleased();
  });

  test('is released if it arrives after the loop has left', async () => {
    const arrival = deferred<unknown>();
    const cancel = vi.fn();
    const flow = flatten(from([0]), () => arrival.promise);
    void flow.next();
    await flow.return();
    arrival.resolve(new ReadableStream({ cancel }));
    await turn();
    expect(cancel).toHaveBeenCalledOnce();
  });

  test('does not hold up the exit with a setup that never finishes', async () => {
    const flow = flatten(from([0]), () => subscribe(never));
    void flow.next();
    await turn();
    expect(await isPending(flow.return())).toBe(false);
  });

  test.each(['return', 'close'])(
    'finishes closing before the outer one starts, at %s',
    async (way) => {
      const closed: string[] = [];
      const source = (cleanup: () => unknown) => subscribe(({ push }) => (push(0), cleanup));
      const flow = flatten(
        source(() => closed.push('connection')),
        () => source(() => turn().then(() => closed.push('cursor'))),
      );
      await flow.next();
      await flow[way]();
      await flow.toArray();
      expect(closed).toEqual(['cursor', 'connection']);
    },
  );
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
