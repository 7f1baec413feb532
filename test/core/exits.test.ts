// A way out reaches every stage of a chain, wherever it starts.
import { EventEmitter } from 'node:events';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { iterate } from '../../src/index.js';
import { abortListeners, boom, DONE, drain } from '../support/loops.js';
import { isPending, never, turn } from '../support/time.js';

let door, aborter;
beforeEach(() => {
  [door, aborter] = [new EventEmitter(), new AbortController()];
});

const events = () => iterate(door, 'x', { signal: aborter.signal });
const emit = (...values) => values.forEach((value) => door.emit('x', value));

function expectReleased() {
  expect([door.eventNames(), abortListeners(aborter.signal)]).toEqual([[], 0]);
}

const stages = [
  ['map', (flow, callback) => flow.map(callback)],
  ['filter', (flow, callback) => flow.filter(callback)],
  ['takeWhile', (flow, callback) => flow.takeWhile(callback)],
  ['flatMap', (flow, callback) => flow.flatMap(callback)],
];

describe.each(stages)('%s', (_, stage) => {
  test('an abort rejects the read while the callback works on the last item of a take', async () => {
    const slow = vi.fn(never);
    const read = stage(events().take(1), slow).next();
    emit(1);
    expect(await isPending(read)).toBe(true);
    expect([slow.mock.calls.length, door.eventNames()]).toEqual([1, []]);
    aborter.abort(boom);
    expect(await isPending(read)).toBe(false);
    await expect(read).rejects.toBe(boom);
    expectReleased();
  });

  describe.each([
    ['for await', async (flow) => (await drain(flow)).error],
    ['forEach', (flow) => flow.forEach(() => {}).catch((error) => error)],
  ])('read by %s', (_, readToError) => {
    test.each([1, 2, 3])(
      'no later callback runs after the callback aborts at item %d',
      async (last) => {
        const calls = [];
        const aborting = stage(events(), (item) => {
          calls.push('first');
          if (item.args[0] === last) aborter.abort(boom);
          return [item];
        });
        const flow = aborting.map(() => calls.push('second')).filter(() => calls.push('third'));
        emit(1, 2, 3, 4);
        expect(await readToError(flow)).toBe(boom);
        await turn();
        const earlier = Array(last - 1)
          .fill(['first', 'second', 'third'])
          .flat();
        expect(calls).toEqual([...earlier, 'first']);
        expectReleased();
      },
    );
  });

  test('return() in the middle of a chain ends the reader while the callback is pending', async () => {
    const [slow, later] = [vi.fn(never), vi.fn()];
    const middle = stage(events(), slow);
    const read = middle.map(later).next();
    emit(1, 2);
    expect(await isPending(read)).toBe(true);
    expect(await isPending(middle.return())).toBe(false);
    expect(await isPending(read)).toBe(false);
    expect(await read).toEqual(DONE);
    expect([slow.mock.calls.length, later.mock.calls.length]).toEqual([1, 0]);
    expectReleased();
  });
});
