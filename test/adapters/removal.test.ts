// Adding and removing our listeners does no harm to the other listeners of a source.
import { EventEmitter, getEventListeners } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { iterate, once } from '../../src/index.js';
import { boom, drain, drainArgs, explode, range } from '../support/loops.js';
import { turn } from '../support/time.js';

/** An emitter that walks the same array that its `off` splices. */
class Widget {
  lists = {};
  on(name, listener) {
    (this.lists[name] ??= []).push(listener);
  }
  off(name, listener) {
    this.lists[name].splice(this.lists[name].indexOf(listener), 1);
  }
  fire(name, value?) {
    for (const listener of this.lists[name] ?? []) listener(value);
  }
  get size() {
    return Object.values(this.lists).flat().length;
  }
}

const handle = (widget, name, listener) => {
  widget.on(name, listener);
  return () => widget.off(name, listener);
};

describe.each([
  ['off', (widget) => widget],
  ['a handle', (widget) => ({ on: handle.bind(null, widget) })],
  ['a handle, beside off', (widget) => ({ on: handle.bind(null, widget), off: explode })],
  [
    'off, beside listenerCount',
    (widget) => Object.assign(widget, { listenerCount: (name) => widget.lists[name].length }),
  ],
  [
    'removeEventListener',
    (widget) => ({
      addEventListener: widget.on.bind(widget),
      removeEventListener: widget.off.bind(widget),
    }),
  ],
  [
    "a member's handle",
    (widget) => ({
      frame: handle.bind(null, widget, 'frame'),
      complete: handle.bind(null, widget, 'complete'),
    }),
  ],
])('an emitter that walks its own list, and removes by %s', (_, sourceOf) => {
  test('calls the listener after once', async () => {
    const widget = new Widget();
    const completed = once(sourceOf(widget), 'complete');
    const later = vi.fn();
    widget.on('complete', later);
    widget.fire('complete', 1);
    expect([(await completed).args, later.mock.calls, widget.size]).toEqual([[1], [[1]], 1]);
  });

  test('ends every loop, and none receives a later event', async () => {
    const widget = new Widget();
    const source = sourceOf(widget);
    const loops = range(3).map(() => drainArgs(iterate(source, 'frame', { doneOn: 'complete' })));
    widget.fire('frame', 1);
    widget.fire('complete');
    widget.fire('frame', 2);
    expect(await Promise.all(loops)).toEqual(range(3).map(() => ({ items: [1] })));
    expect(widget.size).toBe(0);
  });

  test('calls every listener though one of them closes a loop', async () => {
    const widget = new Widget();
    const flow = iterate(sourceOf(widget), 'frame');
    const last = vi.fn();
    widget.on('frame', () => flow.close());
    widget.on('frame', last);
    widget.fire('frame', 1);
    expect([await drainArgs(flow), last.mock.calls]).toEqual([{ items: [1] }, [[1]]]);
  });

  test('loses our listener at once outside its emit', async () => {
    const widget = new Widget();
    const flow = iterate(sourceOf(widget), 'frame');
    widget.fire('frame', 1);
    await flow.next();
    flow.close();
    expect(widget.size).toBe(0);
  });
});

test('a source that destroys its lists after its last event ends the loop without an error', async () => {
  const widget = new Widget();
  const flow = iterate(widget, 'frame', { doneOn: 'destroy' });
  widget.fire('frame', 1);
  widget.fire('destroy');
  widget.lists = null;
  expect(await drainArgs(flow)).toEqual({ items: [1] });
});

test("Node's emitter and an EventTarget lose our listener inside their emit", () => {
  const [door, target] = [new EventEmitter(), new EventTarget()];
  void once(door, 'x');
  void once(target, 'x');
  door.emit('x');
  target.dispatchEvent(new Event('x'));
  expect([door.eventNames(), getEventListeners(target, 'x')]).toEqual([[], []]);
});

describe('a remover that takes only a name', () => {
  class Slider extends Widget {
    off(name) {
      delete this.lists[name];
    }
  }

  test('is not called, and one listener of ours serves every loop', async () => {
    const slider = new Slider();
    const own = vi.fn();
    slider.on('set', own);
    for (const n of range(3)) {
      const set = once(slider, 'set');
      slider.fire('set', n);
      expect((await set).args).toEqual([n]);
    }
    expect([own.mock.calls.flat(), slider.size]).toEqual([range(3), 2]);
  });

  test('is asked again by each loop if it replays its value inside on', async () => {
    const slider = new Slider();
    slider.on = (name, listener) => {
      Widget.prototype.on.call(slider, name, listener);
      listener('current');
    };
    for (let left = 2; left > 0; left--)
      expect((await once(slider, 'update')).args).toEqual(['current']);
  });

  test('is told from one whose second parameter has a default', async () => {
    const bus = new (class extends Widget {
      off(name, listener = null) {
        super.off(name, listener);
      }
    })();
    await iterate(bus, 'set').return();
    expect([bus.off.length, bus.size]).toEqual([1, 0]);
  });

  test.each([
    ['via names it', () => new Slider(), { via: ['on', 'off'] }],
    ['on declares only a name too', () => ({ on: (name) => name, off: (name) => name }), {}],
    [
      "the source is Node's emitter",
      () => Object.assign(new EventEmitter(), { off: (name) => name }),
      {},
    ],
  ])('is called if %s', async (_, make, options) => {
    const source = make();
    const off = vi.spyOn(source, 'off');
    await iterate(source, 'set', { ...options, throwOn: [] }).return();
    expect([off.length, off.mock.calls.length]).toEqual([1, 1]);
  });
});

describe("the 'error' listener", () => {
  test('keeps its options when a loop with other options comes and goes', async () => {
    const page = new EventTarget();
    const remove = vi.spyOn(page, 'removeEventListener');
    const first = iterate(page, 'error', { listenerOptions: { capture: true } });
    await iterate(page, 'error').return();
    expect(remove.mock.calls.map(([, , options]) => options)).toEqual([{}]);
    await first.return();
    expect(getEventListeners(page, 'error')).toEqual([]);
  });

  test.each([
    ['throws', explode],
    ['rejects', async () => explode()],
  ])('stays when the on of a later loop %s', async (_, on) => {
    const door = new EventEmitter();
    const first = iterate(door, 'x');
    door.on = on;
    await expect(async () => iterate(door, 'error').next()).rejects.toBe(boom);
    const failure = new Error('failed');
    door.emit('error', failure);
    expect([await drain(first), door.eventNames()]).toEqual([{ items: [], error: failure }, []]);
  });

  test('causes no leak warning when it is the last that Node allows', async () => {
    const warn = vi.spyOn(process, 'emitWarning');
    const door = new EventEmitter();
    range(9).forEach(() => door.on('error', () => {}));
    const loops = ['a', 'b'].map((name) => drain(iterate(door, name)));
    door.emit('error', boom);
    expect(await Promise.all(loops)).toEqual(range(2).map(() => ({ items: [], error: boom })));
    expect([warn.mock.calls, door.listenerCount('error')]).toEqual([[], 9]);
    warn.mockRestore();
  });

  test('passes an error that the source replays only to the loop that is joining', async () => {
    const door = new EventEmitter();
    const first = iterate(door, 'error');
    door.on = (name, listener) => (listener('replayed'), door.addListener(name, listener));
    const second = iterate(door, 'error');
    door.emit('error', 'new');
    for (const flow of [first, second]) flow.close();
    expect(await drainArgs(first)).toEqual({ items: ['new'] });
    expect(await drainArgs(second)).toEqual({ items: ['replayed', 'new'] });
  });
});

describe('with via', () => {
  class Client extends EventEmitter {
    channels = new EventEmitter();
    subscribe(channel, listener) {
      this.channels.on(channel, listener);
    }
    unsubscribe(channel, listener) {
      this.channels.off(channel, listener);
    }
  }
  const via = ['subscribe', 'unsubscribe'];

  test("the default 'error' is the emitter's own", async () => {
    const client = new Client();
    const news = iterate(client, 'news', { via });
    expect(client.channels.eventNames()).toEqual(['news']);
    client.emit('error', boom);
    expect(await drain(news)).toEqual({ items: [], error: boom });
    expect([client.eventNames(), client.channels.eventNames()]).toEqual([[], []]);
  });

  test("a channel named 'error' is kept apart from the emitter's 'error'", async () => {
    const client = new Client();
    const plain = iterate(client, 'x');
    const logs = iterate(client, 'error', { via });
    client.channels.emit('error', 'a log line');
    client.emit('error', boom);
    logs.close();
    expect(await drainArgs(logs)).toEqual({ items: ['a log line'] });
    expect(await drain(plain)).toEqual({ items: [], error: boom });
  });

  test('a source with no on is asked only for the names', async () => {
    const source = { bind: vi.fn(), removeListener: vi.fn() };
    await iterate(source, 'news', { via: ['bind', 'removeListener'] }).return();
    await turn();
    expect(source.bind.mock.calls.map(([name]) => name)).toEqual(['news']);
  });
});
