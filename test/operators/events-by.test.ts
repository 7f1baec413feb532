import { EventEmitter } from 'node:events';
import { expect, test } from 'vitest';
import { from, iterate, merge } from '../../src/index.js';
import { drain } from '../support/loops.js';

test('yields each message as the one argument of the event that its tag names', async () => {
  const tag = Symbol('tag');
  const messages = [{ type: 'hello' }, { type: 0 }, { type: tag }, { type: '' }];
  const events = await from(messages).eventsBy('type').toArray();
  expect(events.map(({ event }) => event)).toEqual(['hello', 0, tag, '']);
  events.forEach(({ args }, at) =>
    expect([args.length, args[0] === messages[at]]).toEqual([1, true]),
  );
});

test('serves expect and match, on tuples and on a tagged merge', async () => {
  const steps = from([['hello', 2]]).eventsBy(0);
  expect((await steps.expect('hello')).args).toEqual([['hello', 2]]);

  const seen = [];
  await merge({ counts: [1], words: ['a'] })
    .eventsBy('source')
    .match({ counts: ({ value }) => seen.push(value + 1), words: ({ value }) => seen.push(value) });
  expect(seen).toEqual([2, 'a']);
});

test.each([{}, null, undefined, 'text', { kind: null }, { kind: {} }, { kind: true }])(
  'fails at %j with a TypeError that names the key, and releases the source',
  async (message) => {
    const door = new EventEmitter();
    const events = iterate(door, 'x').payloads().eventsBy('kind');
    door.emit('x', { kind: 'ok' });
    door.emit('x', message);
    const { items, error } = await drain(events);
    expect([items.length, String(error), door.eventNames()]).toEqual([
      1,
      expect.stringMatching(/^TypeError: "item.kind" must be an event name/),
      [],
    ]);
  },
);

test.each([undefined, null, ['type'], (message) => message.type])(
  'refuses the key %s at the call, and leaves the flow usable',
  async (key) => {
    const flow = from([1]);
    expect(() => flow.eventsBy(key)).toThrow('"key" must be the name of a property');
    expect(await flow.toArray()).toEqual([1]);
  },
);
