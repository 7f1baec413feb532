import { EventEmitter, on } from 'node:events';
import { describe, expect, test } from 'vitest';
import * as main from '../../src/index.js';
import * as light from '../../src/light.js';
import { drain, range } from '../support/loops.js';
import { liveBytes } from '../support/memory.js';

describe.each([
  ['the main entry', main.iterate],
  ['the light entry', light.iterate],
])('%s', (_, iterate) => {
  test('delivers a long backlog of mixed events as they were emitted', async () => {
    const door = new EventEmitter();
    const odd = [undefined, null, 0, 'b', { count: 1 }, [], { event: 'a', args: [] }];
    const events = range(9000).map((n) => ({
      event: n % 11 < 6 ? 'a' : 'b',
      args: range(n % 5).map((at) => odd[(n + at) % odd.length]),
    }));
    const loop = iterate(door, ['a', 'b'], { doneOn: 'end' });
    const early: unknown[] = [];
    for (const [n, { event, args }] of events.entries()) {
      door.emit(event, ...args);
      // The backlog grows long, is read until it is short, and grows again.
      while (n === 4000 && early.length < 3900) early.push((await loop.next()).value);
    }
    door.emit('end');
    expect([...early, ...(await drain(loop)).items]).toStrictEqual(events);
  });

  test('counts events against maxBuffered, however many arguments they have', async () => {
    const door = new EventEmitter();
    const loop = iterate(door, 'a', { maxBuffered: 2000 });
    for (const n of range(2001)) door.emit('a', n, n, n);
    const { items, error } = await drain(loop.payloads());
    expect(items).toEqual(range(2000));
    expect(error).toBeInstanceOf(main.OverflowError);
  });

  test.each([0, 1, 2, 3].flatMap((count) => ['first', 'second'].map((name) => [count, name])))(
    'an unread event of %d arguments under the %s name takes at most 0.6 of events.on',
    async (count, name) => {
      const weigh = async (open: (door: EventEmitter) => AsyncIterator<unknown>) => {
        const [door, args] = [new EventEmitter(), range(count)];
        const loop = open(door);
        const before = await liveBytes();
        for (let n = 0; n < 100_000; n++) door.emit(name, ...args);
        const bytes = (await liveBytes()) - before;
        await loop.return!();
        return bytes;
      };
      const ours = await weigh((door) => iterate(door, ['first', 'second']));
      expect(ours / (await weigh((door) => on(door, name)))).toBeLessThan(0.6);
    },
  );
});

test('a long backlog drops whole events', async () => {
  const door = new EventEmitter();
  const loop = main.iterate(door, 'a', { maxBuffered: 2000, overflow: 'drop-oldest' });
  for (const n of range(5000)) door.emit('a', n, -1);
  loop.close();
  expect(await loop.map(({ args }) => args).toArray()).toEqual(
    range(2000).map((n) => [n + 3000, -1]),
  );
});

test.each([main.iterate, light.iterate])(
  'an early exit drops the buffered events without looking at them',
  async (iterate) => {
    const door = new EventEmitter();
    const flow = iterate(door, 'draft');
    const { proxy, revoke } = Proxy.revocable({}, {});
    door.emit('draft', proxy);
    revoke();
    expect([(await flow.return()).done, door.eventNames()]).toEqual([true, []]);
  },
);
