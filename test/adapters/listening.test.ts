// The ways to listen and let go, each in the shape that a real library has. Vitest fails the run on an
// unhandled rejection.
import { EventEmitter } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import {
  ClosedError,
  emiterator,
  from,
  iterate,
  merge,
  once,
  share,
  subscribe,
} from '../../src/index.js';
import { boom, drain, drainArgs, explode, range } from '../support/loops.js';
import { deferred, isPending, never, turn } from '../support/time.js';

const handles = {
  'a function': (undo) => undo,
  unsubscribe: (undo) => ({ unsubscribe: undo }),
  remove: (undo) => ({ remove: undo }),
  dispose: (undo) => ({ dispose: undo }),
  'Symbol.dispose': (undo) => ({ [Symbol.dispose]: undo }),
  'a promise of one': async (undo) => ({ remove: async () => undo() }),
};

describe.each(Object.entries(handles))('%s as the handle', (_, handleOf) => {
  const listen = (door, name, listener) => {
    door.on(name, listener);
    return handleOf(() => void door.off(name, listener));
  };
  test.each([
    ['on', (door) => iterate({ on: listen.bind(null, door) }, 'x')],
    ['addListener', (door) => iterate({ addListener: listen.bind(null, door) }, 'x')],
    ['via', (door) => iterate({ watch: listen.bind(null, door) }, 'x', { via: 'watch' })],
    ['a member', (door) => iterate({ onX: listen.bind(null, door, 'x') }, 'onX')],
    [
      'subscribe',
      (door) => subscribe(({ push }) => listen(door, 'x', (...args) => push({ args }))),
    ],
  ])('from %s is used to let go', async (_, open) => {
    const door = new EventEmitter();
    const flow = open(door);
    await flow.ready;
    door.emit('x', 1);
    expect(await drainArgs(flow.take(1))).toEqual({ items: [1] });
    expect(door.eventNames()).toEqual([]);
  });
});

test('un is a remover, and is preferred to removeEventListener', async () => {
  const door = new EventEmitter();
  const map = {
    on: (name, listener) => (door.on(name, listener), { key: name }),
    un: (name, listener) => void door.off(name, listener),
    addEventListener: explode,
    removeEventListener: explode,
  };
  await iterate(map, 'x').return();
  expect(door.eventNames()).toEqual([]);
});

test('a widget that on returns is no handle', async () => {
  const widget = { on: () => widget, remove: vi.fn() };
  await iterate(widget, 'x').return();
  await subscribe(() => widget).return();
  expect(widget.remove).not.toHaveBeenCalled();
});

test('a name that the source refuses leaves nothing attached', () => {
  const door = new EventEmitter();
  const picky = {
    on: (name, fn) => (name === 'b' ? explode() : door.on(name, fn)),
    off: door.off.bind(door),
  };
  expect(() => iterate(picky, ['a', 'b'])).toThrow(boom);
  expect(door.eventNames()).toEqual([]);
});

describe('async on and off', () => {
  function contractOver(door, gate = undefined) {
    const check = (name) => name === 'Ping' || explode();
    const off = async (name, listener) => void (check(name), door.off(name, listener));
    const on = async (name, listener) => void (await gate, check(name), door.on(name, listener));
    return { on, off, removeListener: off };
  }

  test('a rejection for a name that the user gave reaches the reader, and ready', async () => {
    const contract = contractOver(new EventEmitter());
    await expect(once(contract, 'Pnig')).rejects.toBe(boom);
    await expect(iterate(contract, 'Pnig').ready).rejects.toBe(boom);
  });

  test("a rejection for the 'error' that was added unasked is ignored", async () => {
    const door = new EventEmitter();
    const flow = iterate(contractOver(door), 'Ping');
    await flow.ready;
    door.emit('Ping', 7);
    expect(await drainArgs(flow.take(1))).toEqual({ items: [7] });
    expect(door.eventNames()).toEqual([]);
  });

  test('a loop that leaves before on has settled still lets go', async () => {
    const door = new EventEmitter();
    const gate = deferred();
    await iterate(contractOver(door, gate.promise), 'Ping').return();
    gate.resolve();
    await turn();
    expect(door.eventNames()).toEqual([]);
  });
});

test('a proxy that has every method is asked what it really has', async () => {
  const door = new EventEmitter();
  const real = {
    addListener: async (name, fn) => (door.on(name, fn), { remove: () => door.off(name, fn) }),
  };
  const plugin = new Proxy({}, { get: (_, key) => real[key] ?? (async () => explode()) });
  const next = once(plugin, 'x');
  await turn();
  door.emit('x', 1);
  expect((await next).args).toEqual([1]);
  expect(door.eventNames()).toEqual([]);
});

test("a browser's MessagePort is started", async () => {
  class Port extends EventTarget {
    [Symbol.toStringTag] = 'MessagePort';
    start = () => this.dispatchEvent(new MessageEvent('message', { data: 'held' }));
  }
  expect((await once(new Port(), 'message')).args[0].data).toBe('held');
});

test("from takes the web's Observable, which is left through a signal", async () => {
  const subscribe = vi.fn((observer, { signal }) => void (signal.aborted || observer.next(1)));
  expect(await from({ subscribe }).take(1).toArray()).toEqual([1]);
  expect(subscribe.mock.calls[0][1].signal.aborted).toBe(true);
});

test('a source that replays its end and its error gives the error', async () => {
  const replaying = {
    on: (name, listener) => name === 'data' || listener(boom),
    removeListener() {},
  };
  expect(await drain(iterate(replaying, 'data', { doneOn: 'end' }))).toEqual({
    items: [],
    error: boom,
  });
});

describe("the 'error' listener", () => {
  test('is shared by all the loops over a source, and each hears it', async () => {
    const door = new EventEmitter();
    const loops = range(20).map((room) => drain(iterate(door, `room:${room}`)));
    expect(door.listenerCount('error')).toBe(1);
    door.emit('error', boom);
    expect(await Promise.all(loops)).toEqual(range(20).map(() => ({ items: [], error: boom })));
    expect(door.eventNames()).toEqual([]);
  });

  test('is there for a loop that starts after removeAllListeners', async () => {
    const door = new EventEmitter();
    iterate(door, 'a');
    door.removeAllListeners();
    const late = once(door, 'a');
    door.emit('error', boom);
    await expect(late).rejects.toBe(boom);
  });

  test.each([
    ['a stream helper throws its failure', { ended: false, errored: false }, boom],
    ['on a map or a player it is only news', {}, undefined],
  ])('%s', async (_, flags, error) => {
    const door = new EventEmitter().on('error', () => {});
    const source = { ...flags, on: door.on.bind(door), off: door.off.bind(door) };
    const flow = iterate(source, 'text', { doneOn: 'end' });
    door.emit('text', 'half');
    door.emit('error', boom);
    door.emit('end');
    expect(await drainArgs(flow)).toEqual({ items: ['half'], error });
  });
});

describe('events that are members', () => {
  const eventObject = (door, name) => ({
    addListener: (listener) => void door.on(name, listener),
    removeListener: (listener) => void door.off(name, listener),
  });

  test('give their own names, and end the loop', async () => {
    const door = new EventEmitter();
    const tabs = { onCreated: eventObject(door, 'a'), onGone: eventObject(door, 'b') };
    const flow = iterate(tabs, 'onCreated', { doneOn: 'onGone' });
    door.emit('a', 1, 2);
    door.emit('b');
    expect(await flow.toArray()).toEqual([{ event: 'onCreated', args: [1, 2] }]);
    expect(door.eventNames()).toEqual([]);
  });

  test('are all checked before any is called', () => {
    const onData = vi.fn();
    expect(() => iterate({ onData }, 'onData', { doneOn: 'onExti' })).toThrow('"onExti"');
    expect(() => once({ onData }, 'onDtaa')).toThrow(TypeError);
    expect(onData).not.toHaveBeenCalled();
  });

  test('are found on a source that is an emitter too', async () => {
    const door = new EventEmitter();
    const terminal = Object.assign(new EventEmitter(), { onData: eventObject(door, 'a') });
    const flow = iterate(terminal, 'onData', { doneOn: 'exit' });
    door.emit('a', 1);
    terminal.emit('exit');
    expect(await drainArgs(flow)).toEqual({ items: [1] });
  });
});

test('via names a pair, which must exist', async () => {
  const door = new EventEmitter();
  const channel = { bind: door.on.bind(door), unbind: door.off.bind(door) };
  const next = once(channel, 'x', { via: ['bind', 'unbind'] });
  door.emit('x', 1);
  expect((await next).args).toEqual([1]);
  expect(() => iterate(channel, 'x', { via: ['bind', 'unbnid'] })).toThrow('"via" must be');
  expect(() => iterate(channel, 'x', { via: ['bind'] })).toThrow('"via" must be');
  expect(door.eventNames()).toEqual([]);
});

describe('onEmit', () => {
  test('runs inside the dispatch, also for an event that is dropped', async () => {
    const form = new EventTarget();
    const onEmit = ({ args }) => args[0].preventDefault();
    const flow = iterate(form, 'submit', { onEmit, maxBuffered: 1, overflow: 'drop-newest' });
    const submit = () => form.dispatchEvent(new Event('submit', { cancelable: true }));
    expect([submit(), submit()]).toEqual([false, false]);
    flow.close();
    expect(await flow.toArray()).toHaveLength(1);
  });

  test('may replace a reused buffer', async () => {
    const door = new EventEmitter();
    const onEmit = ({ args }) => (args[0] = [...args[0]]);
    const flow = iterate(door, 'x', { onEmit });
    const buffer = [0];
    for (buffer[0] of [1, 2]) door.emit('x', buffer);
    expect(await drainArgs(flow.take(2))).toEqual({ items: [[1], [2]] });
  });

  test('fails the loop after its unread items if it throws, and not the emitter', async () => {
    const door = new EventEmitter();
    const flow = iterate(door, 'x', { onEmit: ({ args }) => args[0] === 2 && explode() });
    for (const n of [1, 2, 3]) door.emit('x', n);
    expect(await drainArgs(flow)).toEqual({ items: [1], error: boom });
  });
});

describe('ready', () => {
  test('resolves once every source is subscribed, through operators, share and merge', async () => {
    const setup = deferred();
    const slow = share(subscribe(() => setup.promise).map(String));
    const flow = merge(slow, [1]).debounce(5).take(3);
    expect(await isPending(flow.ready)).toBe(true);
    setup.resolve();
    expect(await flow.ready).toBeUndefined();
    await flow.return();
  });

  test('rejects if the setup fails, or if the flow ends first', async () => {
    await expect(subscribe(explode).map(String).ready).rejects.toBe(boom);
    await expect(subscribe(async () => explode()).ready).rejects.toBe(boom);
    const closed = subscribe(never);
    closed.close();
    await expect(closed.ready).rejects.toBeInstanceOf(ClosedError);
  });

  test('of a lazy flow waits for the first read', async () => {
    const flow = iterate(new EventEmitter(), 'x', { lazy: true });
    expect(await isPending(flow.ready)).toBe(true);
    void flow.next();
    expect(await isPending(flow.ready)).toBe(false);
  });
});

test.each([
  [
    'a bare throw event is its own message',
    [['row'], ['over'], ['lost']],
    'lost',
    new Error('lost'),
  ],
  ['an event in both lists ends it', [['row'], ['over'], ['over']], 'over', undefined],
  ['the lists may be sets', [new Set(['row']), new Set(['over'])], 'over', undefined],
])('in emiterator, %s', async (_, lists, name, error) => {
  const door = new EventEmitter();
  const flow = emiterator(door, ...lists);
  door.emit(name);
  expect(await drain(flow)).toEqual({ items: [], error });
});

describe('a stream helper', () => {
  const helper = (door, more) => ({
    ended: false,
    errored: false,
    on: door.on.bind(door),
    off: door.off.bind(door),
    ...more,
  });

  test('ends by itself, and throws an abort', async () => {
    const door = new EventEmitter();
    const [whole, aborted] = [helper(door), helper(door, { aborted: false })].map((each) =>
      drain(iterate(each, 'text')),
    );
    door.emit('abort', boom);
    door.emit('end');
    expect([await whole, await aborted]).toEqual([{ items: [] }, { items: [], error: boom }]);
  });

  test.each([
    [{}, undefined],
    [{ errored: true, done: async () => explode() }, boom],
    [{ errored: true }, new Error('The stream had failed before the loop began.')],
  ])('that was over before the call, with %j, settles', async (more, error) => {
    const over = helper(new EventEmitter(), { ended: true, ...more });
    expect(await drain(iterate(over, 'text'))).toEqual({ items: [], error });
  });
});

test('on an emitter, a getter is a member and a method is not', async () => {
  const door = new EventEmitter();
  class Terminal extends EventEmitter {
    get onData() {
      return (listener) => (door.on('a', listener), () => door.off('a', listener));
    }
    onClose() {
      explode();
    }
  }
  const terminal = new Terminal();
  const flow = iterate(terminal, 'onData', { doneOn: 'onClose' });
  door.emit('a', 1);
  terminal.emit('onClose');
  expect([await drainArgs(flow), door.eventNames()]).toEqual([{ items: [1] }, []]);
});

test.each([
  [
    'its handle',
    (door) => (name, listener) => (door.on(name, listener), () => door.off(name, listener)),
    () => explode,
  ],
  ['removeEventListener', (door) => door.on.bind(door), (door) => door.off.bind(door)],
])('an on with no off of its own lets go by %s', async (_, on, remove) => {
  const door = new EventEmitter();
  await iterate({ on: on(door), removeEventListener: remove(door) }, 'x').return();
  expect(door.eventNames()).toEqual([]);
});

test('exhaustive changes nothing at run time, but is checked', async () => {
  const door = new EventEmitter();
  const flows = [true, { except: ['log'] }].map((exhaustive) =>
    iterate(door, 'x', { exhaustive }).take(1),
  );
  door.emit('x', 1);
  expect(await Promise.all(flows.map(drainArgs))).toEqual([{ items: [1] }, { items: [1] }]);
  expect(() => iterate(door, 'x', { exhaustive: { expect: [] } })).toThrow(
    '"expect" is not an option',
  );
});
