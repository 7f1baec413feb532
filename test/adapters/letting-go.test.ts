// A source gets only the calls that it is owed, and is let go by whichever way it offers.
import { EventEmitter } from 'node:events';
import { runInNewContext } from 'node:vm';
import { describe, expect, test, vi } from 'vitest';
import { flatMapConcurrent, from, iterate, once, subscribe } from '../../src/index.js';
import { boom, drain, drainArgs, explode, range } from '../support/loops.js';
import { deferred, isPending, turn } from '../support/time.js';

describe('a source that is a thenable', () => {
  class Query extends EventEmitter {
    then = vi.fn();
    pause = () => this;
    resume = () => this;
  }
  const chaining = (query) => ({ pause: () => query, resume: () => query });

  test.each([
    ['on and off', (query) => iterate(query, 'row')],
    [
      "a facade's on and off",
      (query) => iterate({ on: query.on.bind(query), off: query.off.bind(query) }, 'row'),
    ],
    [
      'pause and resume',
      (query) => iterate(query, 'row', { backpressure: true, highWaterMark: 1 }),
    ],
    [
      'a pair',
      (query) => iterate(query, 'row', { backpressure: chaining(query), highWaterMark: 1 }),
    ],
    ['onEmit and trace', (q) => iterate(q, 'row', { onEmit: () => q, trace: () => q })],
    ['a setup', (query) => subscribe(({ push }) => query.on('row', push))],
    ['a cleanup', (q) => subscribe(({ push }) => (q.on('row', push), () => q.off('row', push)))],
    [
      'a handle',
      (q) => iterate({ on: (...args) => (q.on(...args), { remove: () => q.off(...args) }) }, 'row'),
    ],
  ])('is not run by what %s give', async (_, open) => {
    const query = new Query();
    const flow = open(query);
    query.emit('row', 1);
    await flow.next();
    query.emit('row', 2);
    expect(await isPending(flow.return())).toBe(false);
    expect(query.then).not.toHaveBeenCalled();
  });

  test('is not run though it has no on', async () => {
    const job = { then: vi.fn(), bind: () => job, unbind: () => job };
    await iterate(job, 'x', { via: ['bind', 'unbind'] }).return();
    expect(job.then).not.toHaveBeenCalled();
  });
});

describe.each([
  ['flatMap', (callback) => from([1]).flatMap(callback)],
  ['flatMapLatest', (callback) => from([1]).flatMapLatest(callback)],
  ['flatMapConcurrent', (callback) => flatMapConcurrent([1], callback, { concurrency: 1 })],
])('%s', (_, flatten) => {
  const members = {
    on: explode,
    async *[Symbol.asyncIterator]() {
      yield 'iterated';
    },
  };

  test('reads an emitter that is async iterable, and leaves its then alone', async () => {
    expect(await flatten(() => ({ ...members, then: explode })).toArray()).toEqual(['iterated']);
  });

  test.each([
    ['a promise', Object.assign(Promise.resolve(['awaited']), members)],
    ['no emitter', { ...members, on: undefined, then: (resolve) => resolve(['awaited']) }],
    ['not iterable', { on: explode, then: (resolve) => resolve(['awaited']) }],
  ])('awaits a thenable that is %s', async (_, result) => {
    expect(await flatten(() => result).toArray()).toEqual(['awaited']);
  });
});

test('a thenable that is a handle, or that a hook gives, is not run', async () => {
  const lazy = { then: vi.fn(), unsubscribe: vi.fn(() => lazy) };
  await subscribe(() => lazy, { trace: () => lazy }).return();
  await turn();
  expect([lazy.then.mock.calls.length, lazy.unsubscribe.mock.calls.length]).toEqual([0, 1]);
});

test("a library's promise from off or from a cleanup is waited for", async () => {
  const removed = deferred();
  const off = () => ({ then: removed.promise.then.bind(removed.promise) });
  const exits = [iterate({ on() {}, off }, 'x').return(), subscribe(() => off).return()];
  expect(await isPending(Promise.race(exits))).toBe(true);
  removed.reject(boom);
  for (const exit of exits) await expect(exit).rejects.toBe(boom);
});

test("a hook's promise from another realm fails the loop", async () => {
  const door = new EventEmitter();
  const flow = iterate(door, 'x', { onEmit: () => runInNewContext('Promise').reject(boom) });
  door.emit('x', 1);
  expect(await drainArgs(flow)).toEqual({ items: [1], error: boom });
});

describe('with a handle and a remover', () => {
  test.each(['off', 'removeListener'])('the handle lets go, and %s is not called', async (name) => {
    const door = new EventEmitter();
    const bridged = {
      on(event, listener) {
        const crossed = (...args) => listener(...args);
        door.on(event, crossed);
        return () => void door.off(event, crossed);
      },
      [name]: vi.fn(),
    };
    const reply = once(bridged, 'reply');
    door.emit('reply', 1);
    expect((await reply).args).toEqual([1]);
    expect([door.eventNames(), bridged[name].mock.calls]).toEqual([[], []]);
  });

  test.each([
    ['the listener', (listener) => listener],
    ['the listener in a wrapper', (listener) => listener.bind(null)],
    ['a function that wants an event', () => (event) => event.detail],
    ['a client', () => ({ on() {}, unsubscribe: explode })],
  ])('the remover lets go if on gives %s', async (_, give) => {
    const door = new EventEmitter();
    const source = {
      on: (name, listener) => (door.on(name, listener), give(listener)),
      off: (name, listener) => void door.off(name, listener),
    };
    const flow = iterate(source, 'x');
    flow.close();
    expect([await drain(flow), door.eventNames()]).toEqual([{ items: [] }, []]);
  });
});

describe('a subclass', () => {
  const wrapping = (add) =>
    class extends EventEmitter {
      wrappers = new Map();
      [add](name, listener) {
        this.wrappers.set(listener, (...args) => listener(...args));
        return super.on(name, this.wrappers.get(listener));
      }
      removeListener(name, listener) {
        return super.removeListener(name, this.wrappers.get(listener));
      }
    };

  test.each(['on', 'addListener'])('with its own %s and removeListener is let go', async (add) => {
    const source = new (wrapping(add))();
    await iterate(source, 'x').return();
    expect(source.eventNames()).toEqual([]);
  });

  test.each([
    ['its wrapper', (wrapper) => wrapper, true],
    ['a handle, and whose off finds nothing', (_, undo) => undo, false],
  ])('whose on gives %s is let go, and the listener is not called', async (_, give, isFound) => {
    const heard = vi.fn();
    class Guarded extends EventEmitter {
      on(name, listener) {
        this.wrapper = (...args) => (heard(), listener(...args));
        super.on(name, this.wrapper);
        return give(this.wrapper, () => void super.off(name, this.wrapper));
      }
      off = (name, listener) => super.off(name, isFound ? this.wrapper : listener);
    }
    const source = new Guarded();
    await iterate(source, 'x', { throwOn: [] }).return();
    expect([source.eventNames(), heard.mock.calls]).toEqual([[], []]);
  });

  test('with an off of its own is let go by that', async () => {
    const source = new EventEmitter();
    const off = vi.spyOn(source, 'off');
    await iterate(source, 'x', { throwOn: [] }).return();
    expect(off).toHaveBeenCalledOnce();
  });
});

test.each([
  ['its own number for the listener, that', { bindingRef: 8 }, 7],
  ['any other number, the listener', {}, expect.any(Function)],
])('if on gives %s goes to off', async (_, members, key) => {
  const source = { on: () => 7, off: vi.fn(), ...members };
  await iterate(source, 'x').return();
  expect(source.off.mock.calls).toEqual([['x', key]]);
});

test('an addEventListener with no remover lets go by its handle', async () => {
  const remove = vi.fn();
  await iterate({ addEventListener: () => ({ remove }) }, 'change').return();
  expect(remove).toHaveBeenCalledOnce();
});

test.each([
  ['a subscription', { unsubscribe: vi.fn() }, 1],
  ['a client', { unsubscribe: vi.fn(), connect() {} }, 0],
  ['a bus', { unsubscribe: vi.fn((topic) => topic) }, 0],
])(
  'an emitter that is %s is unsubscribed only if that ends ours alone',
  async (_, members, times) => {
    await subscribe(() => Object.assign(new EventEmitter(), members)).return();
    expect(members.unsubscribe).toHaveBeenCalledTimes(times);
  },
);

describe('a source with no way to let go', () => {
  test.each([
    ['itself', (source) => source],
    ['nothing', () => undefined],
    ['a promise of nothing', async () => {}],
  ])('whose on gives %s keeps one listener for each name', async (_, give) => {
    const door = new EventEmitter();
    const limiter = { on: (name, fn) => (door.on(name, fn), give(limiter)), dispose: explode };
    for (const round of range(3)) {
      const first = iterate(limiter, 'done', { doneOn: 'idle' });
      await first.ready;
      const second = once(limiter, 'done');
      door.emit('done', round);
      door.emit('idle');
      door.emit('done', 'unheard');
      expect([await drainArgs(first), (await second).args]).toEqual([{ items: [round] }, [round]]);
    }
    expect([door.listenerCount('done'), door.listenerCount('idle')]).toEqual([1, 1]);
  });

  test('keeps its ways to listen apart', async () => {
    const door = new EventEmitter();
    const by = (way) => (name, listener) => void door.on(`${way} ${name}`, listener);
    const hooks = { before: by('before'), after: by('after') };
    const waits = ['before', 'after'].map((via) => once(hooks, 'save', { via }));
    door.emit('before save', 1);
    door.emit('after save', 2);
    expect((await Promise.all(waits)).map(({ args }) => args[0])).toEqual([1, 2]);
  });

  test('may be a member', async () => {
    const door = new EventEmitter();
    const job = { onDone: (listener) => (door.on('done', listener), job), dispose: explode };
    for (const n of range(2)) {
      const done = once(job, 'onDone');
      door.emit('done', n);
      expect((await done).args).toEqual([n]);
    }
    expect(door.listenerCount('done')).toBe(1);
  });
});
