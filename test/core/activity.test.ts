// A flow listens to a signal only while it needs to. test/rules.test.ts has this for every operator.
import { EventEmitter } from 'node:events';
import { beforeEach, describe, expect, test } from 'vitest';
import { Channel, concat, from, iterate, mapConcurrent, merge, share } from '../../src/index.js';
import { abortListeners, boom, DONE, drain } from '../support/loops.js';
import { deferred, never, turn } from '../support/time.js';

let door, aborter, signal;
beforeEach(() => {
  [door, aborter] = [new EventEmitter(), new AbortController()];
  ({ signal } = aborter);
});
const values = (options?) =>
  iterate(door, 'x', { doneOn: 'end', ...options }).map(({ args }) => args[0]);

describe.each([
  ['merge', merge],
  ['concat', concat],
])('a source of %s that has ended', (_, combine) => {
  test('leaves its signal with no read, and its abort then ends nothing', async () => {
    const flow = combine(values({ signal }), iterate(door, 'other', { doneOn: 'other' }));
    door.emit('end');
    expect(abortListeners(signal)).toBe(0);
    aborter.abort(boom);
    door.emit('other');
    expect(await drain(flow)).toEqual({ items: [{ event: 'other', args: [] }] });
  });

  test('does not lose unread items in silence', async () => {
    const flow = combine(
      mapConcurrent([1, 2, 3], (n) => n, { concurrency: 1, signal }),
      values(),
    );
    await turn();
    aborter.abort(boom);
    expect([await drain(flow), door.eventNames()]).toEqual([{ items: [], error: boom }, []]);
  });
});

test.each(['signal', 'promise'])(
  'takeUntil a %s closes an inner source that opens after the outer has ended',
  async (kind) => {
    const [room, arrival, fired] = [new EventEmitter(), deferred(), deferred()];
    const flow = values()
      .flatMap(() => arrival.promise)
      .takeUntil(kind === 'signal' ? signal : fired.promise);
    door.emit('x');
    door.emit('end');
    const read = flow.next();
    aborter.abort();
    await turn(fired.resolve());
    arrival.resolve(iterate(room, 'said'));
    expect([await read, room.eventNames()]).toEqual([DONE, []]);
  },
);

test('takeUntil sees at the next read what came while it was not listening', async () => {
  const fired = deferred();
  const [numbers, events] = [from([1, 2]).takeUntil(signal), values().takeUntil(fired.promise)];
  await numbers.next();
  door.emit('x', 1);
  door.emit('end');
  expect(abortListeners(signal)).toBe(0);
  aborter.abort();
  await turn(fired.reject(boom));
  expect([await drain(numbers), await drain(events)]).toEqual([
    { items: [] },
    { items: [1], error: boom },
  ]);
});

test.each([
  ['mapConcurrent', (flow, callback) => mapConcurrent(flow, callback, { concurrency: 1 })],
  ['mapLatest', (flow, callback) => flow.mapLatest(callback)],
  ['flatMapLatest', (flow, callback) => flow.flatMapLatest(callback)],
])('%s passes an abort on to its work and its unread result, with no read', async (_, apply) => {
  const signals = [];
  for (const result of [never(), [1]]) {
    apply(values({ signal }), (_, context) => (signals.push(context.signal), result));
  }
  door.emit('x');
  door.emit('end');
  await turn();
  aborter.abort(boom);
  expect(signals.map(({ reason }) => reason)).toEqual([boom, boom]);
});

test('a loop that waits behind a stalled one hears the abort of a share that has ended', async () => {
  const shared = share([1, 2], { signal, highWaterMark: 1 });
  const [stalled, outcome] = [from(shared), drain(shared)];
  await turn();
  aborter.abort(boom);
  expect([await outcome, await drain(stalled)]).toEqual([
    { items: [1], error: boom },
    { items: [], error: boom },
  ]);
});

test('an abort puts back the item that a loop over a channel was handed', async () => {
  const channel = new Channel();
  const read = mapConcurrent(channel, never, { concurrency: 1, signal }).next();
  channel.tryWrite(1);
  aborter.abort(boom);
  await expect(read).rejects.toBe(boom);
  expect(channel.size).toBe(1);
});
