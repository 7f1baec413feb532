import { EventEmitter } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { emiterator, iterate } from '../../src/index.js';
import { abortListeners, boom, DONE, drain, drainArgs, explode, range } from '../support/loops.js';
import { isPending } from '../support/time.js';

describe('names', () => {
  test('gives each event with its name and all its arguments', async () => {
    const door = new EventEmitter();
    const bell = Symbol('bell');
    const flow = iterate(door, ['a', 'b', bell, 0 as never], { doneOn: 'end' });
    door.emit('a');
    door.emit('b', 1);
    door.emit('a', [1]);
    door.emit('a', 1, 2);
    door.emit(bell, undefined);
    door.emit(0 as never, 'zero');
    door.emit('other');
    door.emit('end');
    expect(await flow.toArray()).toStrictEqual([
      { event: 'a', args: [] },
      { event: 'b', args: [1] },
      { event: 'a', args: [[1]] },
      { event: 'a', args: [1, 2] },
      { event: bell, args: [undefined] },
      { event: 0, args: ['zero'] },
    ]);
  });

  test('counts a repeated name once', async () => {
    const door = new EventEmitter();
    const flow = iterate(door, ['a', 'a'], { doneOn: ['end', 'end'] });
    door.emit('a', 1);
    door.emit('end');
    expect(await drainArgs(flow)).toEqual({ items: [1] });
  });

  test('keeps a long backlog in order', async () => {
    const door = new EventEmitter();
    const flow = iterate(door, 'a', { doneOn: 'end' });
    for (const n of range(10_000)) door.emit('a', n);
    door.emit('end');
    expect((await drainArgs(flow)).items).toEqual(range(10_000));
  });
});

describe('doneOn and throwOn', () => {
  test('a name that is in both lists is given, and then ends the loop', async () => {
    const door = new EventEmitter();
    const done = iterate(door, 'exit', { doneOn: 'exit' });
    const thrown = iterate(door, 'exit', { throwOn: 'exit' });
    door.emit('exit', boom);
    door.emit('exit', 'again');
    expect(await drainArgs(done)).toEqual({ items: [boom] });
    expect(await drainArgs(thrown)).toEqual({ items: [boom], error: boom });
  });

  test.each([[[]], [[null]], [[undefined]]])(
    'an error event with %j names itself',
    async (args) => {
      const door = new EventEmitter();
      const flow = iterate(door, 'a', { throwOn: 'broken' });
      door.emit('broken', ...args);
      await expect(flow.next()).rejects.toThrow('The source emitted "broken".');
    },
  );

  test.each([0, '', false])('a falsy error, %j, is thrown as it is', async (error) => {
    const door = new EventEmitter();
    const flow = iterate(door, 'a');
    door.emit('error', error);
    await expect(flow.next()).rejects.toBe(error);
  });

  test('"error" is not thrown when it is among the names or doneOn', async () => {
    const door = new EventEmitter();
    const named = iterate(door, 'error', { doneOn: 'end' });
    const ending = iterate(door, 'a', { doneOn: 'error' });
    door.emit('error', boom);
    door.emit('end');
    expect(await drainArgs(named)).toEqual({ items: [boom] });
    expect(await drainArgs(ending)).toEqual({ items: [] });
  });

  test('a loop may listen for a throwOn name alone, even a falsy one', () => {
    const door = new EventEmitter();
    iterate(door, [], { throwOn: '' });
    expect(door.eventNames()).toEqual(['']);
  });

  test('throwOn replaces the default', () => {
    const door = new EventEmitter();
    iterate(door, 'a', { throwOn: [] });
    expect(door.eventNames()).toEqual(['a']);
  });

  test('an error after the loop has left belongs to the emitter again', async () => {
    const door = new EventEmitter();
    await iterate(door, 'a').return();
    expect(() => door.emit('error', boom)).toThrow(boom);
  });

  test('emiterator listens only to what it was given', async () => {
    const door = new EventEmitter();
    const loop = emiterator(door, ['a'], ['end']);
    expect(door.eventNames()).toEqual(['a', 'end']);
    door.emit('end');
    expect(await loop.next()).toEqual(DONE);
  });
});

describe('signal', () => {
  test('nothing is subscribed if it is already aborted', async () => {
    const door = new EventEmitter();
    const on = vi.spyOn(door, 'on');
    const flow = iterate(door, 'a', { signal: AbortSignal.abort(boom) });
    expect(on).not.toHaveBeenCalled();
    await expect(flow.next()).rejects.toBe(boom);
  });

  test('many loops share one abort listener, and leave none', async () => {
    const { signal } = new AbortController();
    const doors = range(100).map(() => new EventEmitter());
    const flows = doors.map((door) => iterate(door, 'a', { doneOn: 'end', signal }));
    expect(abortListeners(signal)).toBe(1);
    // Half of them end by themselves, and are never read.
    doors.slice(50).forEach((door) => door.emit('end'));
    await Promise.all(flows.slice(0, 50).map((flow) => flow.return()));
    expect(abortListeners(signal)).toBe(0);
  });

  test('an abort after the source has ended still drops what is unread', async () => {
    const door = new EventEmitter();
    const aborter = new AbortController();
    const flow = iterate(door, 'a', { doneOn: 'end', signal: aborter.signal });
    door.emit('a');
    door.emit('end');
    aborter.abort(boom);
    expect(await drain(flow)).toEqual({ items: [], error: boom });
  });
});

describe('lazy', () => {
  test('subscribes at the first read', async () => {
    const door = new EventEmitter();
    const flow = iterate(door, 'a', { lazy: true }).map(({ args }) => args[0]);
    expect(door.emit('a', 'missed')).toBe(false);
    const read = flow.next();
    expect(await isPending(read)).toBe(true);
    door.emit('a', 'heard');
    expect((await read).value).toBe('heard');
  });

  test.each(['return', 'close'] as const)('never subscribes after %s', async (leave) => {
    const door = new EventEmitter();
    const flow = iterate(door, 'a', { lazy: true });
    await flow[leave]();
    expect(await flow.next()).toEqual(DONE);
    expect(door.eventNames()).toEqual([]);
  });

  test('a failure to subscribe rejects the read', async () => {
    const flow = iterate({ on: explode, off() {} } as unknown as EventEmitter, 'a', { lazy: true });
    await expect(flow.next()).rejects.toBe(boom);
  });
});

test('await using releases a loop that was never read', async () => {
  const door = new EventEmitter();
  {
    await using flow = iterate(door, 'a');
    expect(flow[Symbol.asyncIterator]()).toBe(flow);
    expect(door.listenerCount('a')).toBe(1);
  }
  expect(door.eventNames()).toEqual([]);
});

describe('bad arguments', () => {
  test.each<[unknown, unknown, ErrorConstructor, string]>([
    [undefined, {}, TypeError, '"names" must be an event name'],
    [['a', null], {}, TypeError, 'received null'],
    [[], {}, RangeError, '"names" must be at least one event name; received an array of 0'],
    ['a', null, TypeError, '"options" must be an object; received null'],
    ['a', ['end'], TypeError, '"options" must be an object'],
    ['a', { donOn: 'end' }, TypeError, '"donOn" is not an option; "options" takes doneOn,'],
    ['a', { toString: 1 }, TypeError, '"toString" is not an option'],
    ['a', { doneOn: {} }, TypeError, '"doneOn" must be an event name'],
    ['a', { doneOn: null }, TypeError, '"doneOn" must be an event name'],
    ['a', { throwOn: null }, TypeError, '"throwOn" must be an event name'],
    ['a', { throwOn: [true] }, TypeError, '"throwOn" must be an event name'],
    ['a', { signal: new AbortController() }, TypeError, '"signal" must be an AbortSignal'],
    ['a', { lazy: 1 }, TypeError, '"lazy" must be true or false; received 1'],
    ['a', { strict: 'yes' }, TypeError, '"strict" must be true or false; received "yes"'],
    ['a', { maxBuffered: 0 }, RangeError, '"maxBuffered" must be an integer of at least 1'],
    ['a', { maxBuffered: '5' }, TypeError, 'received "5"'],
    ['a', { highWaterMark: 1.5 }, RangeError, '"highWaterMark"'],
    ['a', { highWaterMark: 4, lowWaterMark: 4 }, RangeError, 'below "highWaterMark" (4)'],
    ['a', { overflow: 'drop' }, TypeError, '"error" or "drop-oldest" or "drop-newest"'],
    ['a', { idleTimeout: NaN }, RangeError, 'received NaN'],
    ['a', { firstEventTimeout: 2 ** 31 }, RangeError, '"firstEventTimeout" must be 0 to'],
    ['a', { yieldEvery: 0 }, RangeError, '"yieldEvery"'],
    ['a', { backpressure: true }, TypeError, 'true if the source has both'],
    ['a', { backpressure: { pause() {} } }, TypeError, '"backpressure"'],
    ['a', { listenerOptions: { once: true } }, TypeError, '"listenerOptions" takes capture'],
    ['a', { trace: true }, TypeError, '"trace" must be a function'],
  ])('%j with %j fails at the call', (names, options, Kind, message) => {
    const door = new EventEmitter();
    const call = () => iterate(door, names as never, options as never);
    expect(call).toThrow(Kind);
    expect(call).toThrow(message);
    expect(door.eventNames()).toEqual([]);
  });

  test('an option that is undefined counts as not given', async () => {
    const flow = iterate(new EventEmitter(), 'a', { signal: undefined, maxBuffered: undefined });
    expect(await isPending(flow.next())).toBe(true);
  });

  test('emiterator names its own arguments', () => {
    const call = () => emiterator(new EventEmitter(), ['a'], undefined as never);
    expect(call).toThrow('"doneEvents" must be');
  });

  test('if subscribing fails halfway, what was attached is removed', () => {
    const door = new EventEmitter();
    const { signal } = new AbortController();
    door.on('newListener', (name) => name === 'c' && explode());
    expect(() => iterate(door, ['a', 'b', 'c'], { signal, yieldEvery: 5 })).toThrow(boom);
    expect(door.eventNames()).toEqual(['newListener']);
    expect(abortListeners(signal)).toBe(0);
  });
});
