import { EventEmitter } from 'node:events';
import { Readable } from 'node:stream';
import { ReadableStream } from 'node:stream/web';
import * as rx from 'rxjs';
import { describe, expect, test, vi } from 'vitest';
import { from, iterate } from '../../src/index.js';
import { boom, DONE, drain, explode } from '../support/loops.js';
import { deferred, isPending, never, turn } from '../support/time.js';

const foreign = (next: () => unknown, onReturn?: () => unknown) =>
  from({ [Symbol.asyncIterator]: () => ({ next, return: onReturn }) } as AsyncIterable<unknown>);

describe('an iterable', () => {
  test('has its promises awaited, and is returned if one rejects', async () => {
    const finished = vi.fn();
    function* items() {
      try {
        yield* [1, Promise.resolve(2)];
        yield Promise.reject(boom);
      } finally {
        finished();
      }
    }
    expect(await drain(from(items()))).toEqual({ items: [1, 2], error: boom });
    expect(finished).toHaveBeenCalledOnce();
  });

  test('is read only when asked, and is not returned once it has finished or failed', async () => {
    const onReturn = vi.fn();
    const done = vi.fn(async () => DONE);
    const flows = [done, explode, async () => explode()].map((next) => foreign(next, onReturn));
    await turn();
    expect(done).not.toHaveBeenCalled();
    const outcomes = await Promise.all(flows.map(drain));
    expect(outcomes.map(({ error }) => error)).toEqual([undefined, boom, boom]);
    expect(onReturn).not.toHaveBeenCalled();
  });

  test('is waited for when it is returned, unless a read of it is pending', async () => {
    const returned = deferred();
    const onReturn = vi.fn(() => returned.promise);
    const [idle, busy] = [foreign(never, onReturn), foreign(never, onReturn)];
    void busy.next();
    await busy.return();
    const exit = idle.return();
    expect(await isPending(exit)).toBe(true);
    returned.reject(boom);
    await expect(exit).rejects.toBe(boom);
    expect(onReturn).toHaveBeenCalledTimes(2);
  });

  test('is returned at close, which ends a read that waits', async () => {
    const onReturn = vi.fn();
    const flow = foreign(never, onReturn);
    const read = flow.next();
    flow.close();
    expect(await read).toEqual(DONE);
    expect(onReturn).toHaveBeenCalledOnce();
  });

  test('fails the flow if its result is no object', async () => {
    await expect(foreign(async () => 5).next()).rejects.toThrow('must be an object');
    const broken = { [Symbol.iterator]: () => ({ next: () => undefined as never }) };
    await expect(from(broken).next()).rejects.toThrow(TypeError);
  });
});

describe('from other libraries', () => {
  test('a Node stream gives its items, and is destroyed by its own iterator', async () => {
    const stream = Readable.from([1, 2, 3]);
    expect(await from(stream).take(2).toArray()).toEqual([1, 2]);
    expect(stream.destroyed).toBe(true);
  });

  test('a web stream gives its items or its error, and is unlocked', async () => {
    const streams = [
      ReadableStream.from([1, 2]),
      new ReadableStream({ pull: (controller) => controller.error(boom) }),
    ];
    const outcomes = await Promise.all(streams.map((stream) => drain(from(stream))));
    expect(outcomes).toEqual([{ items: [1, 2] }, { items: [], error: boom }]);
    expect(streams.map(({ locked }) => locked)).toEqual([false, false]);
  });

  test('a web stream is cancelled at once, even while a read waits', async () => {
    const cancel = vi.fn();
    const stream = new ReadableStream({ pull: never, cancel });
    const flow = from(stream);
    const read = flow.next();
    await turn();
    await flow.return();
    expect([await read, cancel.mock.calls.length, stream.locked]).toEqual([DONE, 1, false]);
  });

  test('an Observable gives its items or its error, and is unsubscribed', async () => {
    const failing = rx.concat(
      rx.of(1, 2),
      rx.throwError(() => boom),
    );
    expect(await drain(from(failing))).toEqual({ items: [1, 2], error: boom });
    const subject = new rx.Subject();
    const flow = from(subject);
    expect(subject.observed).toBe(true);
    await flow.return();
    expect(subject.observed).toBe(false);
  });
});

describe.each<[string, (flow: AsyncIterable<number>) => AsyncIterable<number>]>([
  ['Readable.from', (flow) => Readable.from(flow)],
  ['ReadableStream.from', (flow) => ReadableStream.from(flow)],
  ["RxJS's from", (flow) => from(rx.from(flow))],
])('%s', (name, convert) => {
  const numbers = (door: EventEmitter) =>
    iterate(door, 'n', { doneOn: 'end' }).map(({ args }) => args[0]);

  test.each(['end', 'error'])('reads a flow to its %s', async (ending) => {
    const door = new EventEmitter();
    const outcome = drain(convert(numbers(door)));
    door.emit('n', 1);
    await turn();
    door.emit(ending, boom);
    expect(await outcome).toEqual({ items: [1], error: ending === 'error' ? boom : undefined });
  });

  test('releases the flow when it is cancelled', async () => {
    const door = new EventEmitter();
    const converted = convert(numbers(door));
    door.emit('n', 1);
    for await (const n of converted) if (n === 1) break;
    // RxJS reads with a plain `for await`, and notices an unsubscription at the next item.
    if (name.startsWith('RxJS')) door.emit('n', 2);
    await turn();
    expect(door.eventNames()).toEqual([]);
  });
});

test.each([undefined, null, 5, {}, Promise.resolve([]), new EventEmitter()])(
  'refuses %j at the call',
  (source) => expect(() => from(source as never)).toThrow('"source" must be an iterable, an async'),
);

test.each([
  ['a synchronous', (step) => step],
  ['an async', async (step) => step],
])('%s iterator that is not iterable is read, and returned', async (_, wrap) => {
  let count = 0;
  const iterator = { next: () => wrap({ done: false, value: count++ }), return: vi.fn() };
  expect(await from(iterator).take(2).toArray()).toEqual([0, 1]);
  expect(iterator.return).toHaveBeenCalledOnce();
});
