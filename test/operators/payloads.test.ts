import { EventEmitter } from 'node:events';
import { expect, test, vi } from 'vitest';
import { from, iterate } from '../../src/index.js';
import { drain } from '../support/loops.js';
import { never, turn } from '../support/time.js';

const collectors = {
  'for await': async (flow) => (await drain(flow)).items,
  toArray: (flow) => flow.toArray(),
};

test.each(
  Object.entries(collectors).flatMap(([name, collect]) => [
    [name, 'a backlog', collect],
    [name, 'a waiting reader', collect],
  ]),
)("gives each event's first argument as it is, to %s, from %s", async (_, timing, collect) => {
  const door = new EventEmitter();
  const query = { then: vi.fn() };
  const events = [
    ['a', 1],
    ['a', 2, 'more'],
    ['b', 3],
    ['a'],
    ['a', query],
    ['b', never()],
    ['a', [4]],
  ];
  const items = collect(iterate(door, ['a', 'b'], { doneOn: 'end' }).payloads());
  for (const event of [...events, ['end']]) {
    if (timing === 'a waiting reader') await turn();
    door.emit(...event);
  }
  expect((await items).map((item, at) => item === events[at][1])).toEqual(events.map(() => true));
  expect(query.then).not.toHaveBeenCalled();
});

test('leaves the flow that it is built on giving whole events', async () => {
  const door = new EventEmitter();
  const events = iterate(door, 'a');
  const payloads = events.payloads();
  for (const n of [1, 2, 3]) door.emit('a', n);
  await events.expect('b').catch(() => {});
  expect([await payloads.read(), await events.read(), await payloads.read()]).toEqual([
    1,
    { event: 'a', args: [2] },
    3,
  ]);
  await payloads.return();
});

test('fails on an item that is no event', async () => {
  await expect(from([1]).payloads().toArray()).rejects.toThrow(TypeError);
});
