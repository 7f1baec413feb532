import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { afterEach, expect, test, vi } from 'vitest';
import { iterate, once, TimeoutError } from '../../src/index.js';
import { boom, DONE, range } from '../support/loops.js';

type Item = { event: PropertyKey; args: unknown[] };
const isOurs = ({ args }: Item) => args[0] === 'ours';
const itemOf = (event: string, ...args: unknown[]) => ({ done: false, value: { event, args } });

afterEach(() => {
  vi.useRealTimers();
});

test("another room's burst evicts nothing, and is no drop", async () => {
  const door = new EventEmitter();
  const trace = vi.fn();
  const options = { filter: isOurs, maxBuffered: 1, overflow: 'drop-oldest', trace } as const;
  const flow = iterate(door, 'say', { ...options, doneOn: 'end' });
  door.emit('say', 'ours', 1);
  for (const n of range(100)) door.emit('say', 'theirs', n);
  door.emit('end');
  expect(await flow.toArray()).toEqual([{ event: 'say', args: ['ours', 1] }]);
  expect(trace.mock.calls.map(([{ type }]) => type)).toEqual(['subscribe', 'end']);
});

test('what is filtered out does not pause a stream', async () => {
  const stream = new PassThrough({ objectMode: true });
  const flow = iterate(stream, 'data', { filter: isOurs, highWaterMark: 2 });
  for (const n of range(50)) stream.write(n);
  stream.end('ours');
  await new Promise((resolve) => stream.on('end', resolve));
  expect(await flow.toArray()).toEqual([{ event: 'data', args: ['ours'] }]);
});

test('it runs inside the emit, and onEmit gets only what it keeps', async () => {
  const door = new EventEmitter();
  const seen: string[] = [];
  const flow = iterate(door, 'say', {
    filter: (item) => seen.push(`filter ${item.args[0]}`) && isOurs(item),
    onEmit: ({ args }) => seen.push(`onEmit ${args[0]}`),
  });
  door.emit('say', 'theirs');
  door.emit('say', 'ours');
  expect(seen).toEqual(['filter theirs', 'filter ours', 'onEmit ours']);
  await flow.return();
});

test('it decides whether an ending is given, and never whether it ends the loop', async () => {
  const door = new EventEmitter();
  const ended = iterate(door, ['say', 'end'], { doneOn: 'end', filter: isOurs });
  const failed = iterate(door, ['say', 'lost'], { throwOn: 'lost', filter: isOurs });
  const given = iterate(door, 'end', { doneOn: 'end', filter: () => true });
  door.emit('end');
  door.emit('lost', boom);
  expect(await ended.next()).toEqual(DONE);
  await expect(failed.next()).rejects.toBe(boom);
  expect(await given.toArray()).toEqual([{ event: 'end', args: [] }]);
  expect(door.eventNames()).toEqual([]);
});

test('it is not asked about an ending that is not among the names', async () => {
  const door = new EventEmitter();
  const filter = vi.fn();
  const flow = iterate(door, 'say', { filter });
  door.emit('error', boom);
  await expect(flow.next()).rejects.toBe(boom);
  expect(filter).not.toHaveBeenCalled();
});

test('a throw fails the loop after its unread items, and not the emit', async () => {
  const door = new EventEmitter();
  const onEmit = vi.fn();
  const filter = (item: Item) => {
    if (!isOurs(item)) throw boom;
    return true;
  };
  const flow = iterate(door, 'say', { filter, onEmit });
  door.emit('say', 'ours');
  door.emit('say', 'theirs');
  expect(door.eventNames()).toEqual([]);
  expect(onEmit).toHaveBeenCalledTimes(1);
  expect(await flow.next()).toEqual(itemOf('say', 'ours'));
  await expect(flow.next()).rejects.toBe(boom);
});

test.each([
  ['resolves', async () => true],
  ['rejects', () => Promise.reject(boom)],
])('a promise that %s fails the loop with a TypeError', async (_, filter) => {
  const door = new EventEmitter();
  const flow = iterate(door, 'say', { filter: filter as never });
  door.emit('say');
  expect(door.eventNames()).toEqual([]);
  const failure = flow.next();
  await expect(failure).rejects.toThrow(TypeError);
  await expect(failure).rejects.toThrow('"filter" must be synchronous');
});

test('the then of a query that it returns is not called', async () => {
  const door = new EventEmitter();
  const query = { then: vi.fn() };
  const flow = iterate(door, 'query', { filter: ({ args }) => args[0] });
  door.emit('query', query);
  await expect(flow.next()).rejects.toThrow(TypeError);
  expect(query.then).not.toHaveBeenCalled();
});

test.each(['firstEventTimeout', 'idleTimeout'])(
  'what is filtered out is no sign of life for %s',
  async (option) => {
    vi.useFakeTimers();
    const door = new EventEmitter();
    const flow = iterate(door, 'say', { filter: isOurs, [option]: 100 });
    if (option === 'idleTimeout') door.emit('say', 'ours');
    const outcome = flow.toArray().catch((error) => error);
    await vi.advanceTimersByTimeAsync(60);
    door.emit('say', 'theirs');
    await vi.advanceTimersByTimeAsync(50);
    expect(door.eventNames()).toEqual([]);
    expect(await outcome).toBeInstanceOf(TimeoutError);
  },
);

test('what is no function is refused at the call', () => {
  const door = new EventEmitter();
  expect(() => iterate(door, 'say', { filter: 'ours' as never })).toThrow('"filter" must be');
  expect(door.eventNames()).toEqual([]);
});

test('the filter of once may still be async', async () => {
  const door = new EventEmitter();
  const first = once(door, 'say', { filter: async (item) => isOurs(item) });
  door.emit('say', 'theirs');
  door.emit('say', 'ours');
  expect(await first).toEqual({ event: 'say', args: ['ours'] });
});

test('a filter that throws on a failure does not hide it', async () => {
  const [source, failure] = [new EventEmitter(), new Error('failure')];
  const filter = ({ args }) => args[0].room.name === 'a';
  const all = iterate(source, ['said', 'broken'], { throwOn: 'broken', filter }).toArray();
  source.emit('broken', failure);
  await expect(all).rejects.toBe(failure);
});
