// For checking docs/migration.md row by row: their call and ours on the same input, and each difference.
import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { from } from '../../dist/index.js';

export const boom = new Error('boom');
export const all = (loop) => from(loop).toArray();
export const values = (flow) => flow.payloads();
export const first = ({ args }) => args[0];
export const failure = (promise) =>
  promise.then(
    () => 'no failure',
    (error) => error,
  );
export const slowly = (n) => sleep(n * 10, n);
export const failAt2 = async (n) => (n === 2 ? Promise.reject(boom) : slowly(n));

/** What a loop gives, with its error last. */
export async function outcome(loop) {
  const items = [];
  await from(loop)
    .forEach((item) => items.push(item))
    .catch((error) => items.push(error));
  return items;
}

/** An emitter that gives 1, 2 and 3 as `data` in its next turn, and then `last`. */
export function playing(last = 'end') {
  const emitter = new EventEmitter();
  setImmediate(
    () => [1, 2, 3].every((n) => emitter.emit('data', n) || true) && emitter.emit(last, boom),
  );
  return emitter;
}

/** Their result, ours, and what they should be. Ours is the same as theirs unless it is given. */
export const row = (title, theirs, mine, expected, expectedOfMine = expected) =>
  test(title, async () =>
    assert.deepEqual([await theirs(), await mine()], [expected, expectedOfMine]),
  );

/** Whether `open` subscribes at the call. */
export const isEager = (open) => () => {
  const emitter = new EventEmitter();
  open(emitter);
  return emitter.listenerCount('data') > 0;
};
