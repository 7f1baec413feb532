import { EventEmitter } from 'node:events';
import { expect, test } from 'vitest';
import { amend, once } from 'emitloop';

test('amend returns the same object, and adds nothing to it', async () => {
  const door = new EventEmitter();
  const keys = Reflect.ownKeys(door);
  const amended = amend<{ knock: [force: number] }>()(door);
  expect(amended).toBe(door);
  expect(Reflect.ownKeys(door)).toEqual(keys);

  const knock = once(amended, 'knock');
  door.emit('knock', 3);
  expect(await knock).toEqual({ event: 'knock', args: [3] });
});

test('amend explains that the source goes in a second call', () => {
  expect(() => (amend as (source: unknown) => unknown)(new EventEmitter())).toThrow(
    new TypeError('Pass the source in a second call: amend<Events>()(source).'),
  );
});

test.each([undefined, null, 'door'])('amend refuses %s as a source', (source) => {
  expect(() => amend()(source as never)).toThrow(/^"source" must be an object/);
});
