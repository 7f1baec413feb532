import { expect, test } from 'vitest';
import { Channel, ClosedError, from } from '../../src/index.js';
import { abortListeners, boom, DONE, drain, range } from '../support/loops.js';
import { isPending, turn } from '../support/time.js';

test('a write waits while it is full, and a read while it is empty', async () => {
  const channel = new Channel<number>({ capacity: 1 });
  const first = channel.read();
  expect(await isPending(first)).toBe(true);
  await channel.write(1);
  await channel.write(2);
  const third = channel.write(3);
  expect([await first, await isPending(third), channel.size]).toEqual([1, true, 1]);
  expect(await channel.read()).toBe(2);
  expect([await isPending(third), channel.size]).toEqual([false, 1]);
});

test('holds 1,024 items by default', () => {
  const channel = new Channel<number>();
  expect(range(2000).filter((n) => channel.tryWrite(n))).toHaveLength(1024);
});

test('capacity 0 is a rendezvous', async () => {
  const channel = new Channel<string>({ capacity: 0 });
  expect(channel.tryWrite('nobody')).toBe(false);
  const write = channel.write('a');
  expect([await isPending(write), channel.size]).toEqual([true, 0]);
  expect([channel.tryRead(), channel.tryRead()]).toEqual(['a', undefined]);
  await write;
  const read = channel.read();
  expect([channel.tryWrite('b'), await read]).toEqual([true, 'b']);
});

test.each([
  ['fifo', [0, 1, 2]],
  ['lifo', [0, 2, 1]],
] as const)(
  'unread goes to the front in %s order, even when full or closed',
  async (order, items) => {
    const channel = new Channel<number>({ capacity: 2, order });
    await channel.write(1);
    await channel.write(2);
    channel.close();
    channel.unread(0);
    expect(await drain(channel)).toEqual({ items });
  },
);

test('close keeps accepted items, and rejects writes and reads past the end', async () => {
  const channel = new Channel<number>({ capacity: 1 });
  await channel.write(1);
  const waiting = channel.write(2);
  expect(await isPending(channel.closed)).toBe(true);
  channel.close();
  channel.fail(boom);
  await expect(waiting).rejects.toBeInstanceOf(ClosedError);
  await expect(channel.write(3)).rejects.toBeInstanceOf(ClosedError);
  expect([channel.tryWrite(4), await channel.closed]).toEqual([false, undefined]);
  expect(await channel.read()).toBe(1);
  await expect(channel.read()).rejects.toBeInstanceOf(ClosedError);
});

test('fail is the cause of each rejection, and is what loops throw', async () => {
  const channel = new Channel();
  const [read, loop] = [channel.read(), drain(channel)];
  channel.fail(boom);
  await expect(read).rejects.toMatchObject({ name: 'ClosedError', cause: boom });
  expect(await loop).toEqual({ items: [], error: boom });
  await turn();
  await expect(channel.closed).rejects.toBe(boom);
});

test('an aborted read takes nothing, and an aborted write leaves nothing', async () => {
  const channel = new Channel<number>({ capacity: 0 });
  for (const call of [channel.read.bind(channel), channel.write.bind(channel, 1)]) {
    const aborter = new AbortController();
    const waiting = call({ signal: aborter.signal });
    aborter.abort(boom);
    await expect(waiting).rejects.toBe(boom);
    await expect(call({ signal: aborter.signal })).rejects.toBe(boom);
    expect([channel.tryWrite(2), channel.tryRead()]).toEqual([false, undefined]);
  }
});

test('a wait that ends leaves no abort listener', async () => {
  const channel = new Channel<number>();
  const { signal } = new AbortController();
  const reads = Promise.allSettled([channel.read({ signal }), channel.read({ signal })]);
  await channel.write(1);
  channel.close();
  await reads;
  expect(abortListeners(signal)).toBe(0);
});

test('loops share out the items', async () => {
  const channel = new Channel<number>();
  const loops = [drain(channel), drain(channel)];
  for (const n of range(4)) await channel.write(n).then(() => turn());
  channel.close();
  expect(await Promise.all(loops)).toEqual([{ items: [0, 2] }, { items: [1, 3] }]);
});

test('a loop that leaves puts back an item that it had not yet given', async () => {
  const channel = new Channel<number>();
  const loop = from(channel).map((n) => n);
  const read = loop.next();
  channel.tryWrite(1);
  await loop.return();
  expect([await read, channel.tryRead()]).toEqual([DONE, 1]);
});

test('closing a loop leaves the channel open', async () => {
  const channel = new Channel<number>();
  const loop = from(channel);
  const read = loop.next();
  loop.close();
  expect([await read, channel.tryWrite(1), channel.size]).toEqual([DONE, true, 1]);
});

test('refuses bad arguments at the call', () => {
  expect(() => new Channel({ capacity: -1 })).toThrow(RangeError);
  expect(() => new Channel({ order: 'random' as never })).toThrow('"fifo" or "lifo"');
  const channel = new Channel();
  expect(() => channel.write(1, { sginal: 1 } as never)).toThrow('"sginal" is not an option');
  expect(channel.size).toBe(0);
});
