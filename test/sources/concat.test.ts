import { EventEmitter } from 'node:events';
import { of } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { concat, from, iterate } from '../../src/index.js';
import { boom, drain, explode } from '../support/loops.js';
import { deferred } from '../support/time.js';

test('gives each source in turn, and loses no event that came during the snapshot', async () => {
  const door = new EventEmitter();
  const snapshot = deferred();
  const live = iterate(door, 'x', { doneOn: 'end' }).map(({ args }) => args[0]);
  const all = concat([snapshot.promise], live, of('last')).toArray();
  door.emit('x', 'live');
  snapshot.resolve('snapshot');
  door.emit('end');
  expect(await all).toEqual(['snapshot', 'live', 'last']);
  expect(await concat().toArray()).toEqual([]);
});

test.each([
  ['leaving', (flow) => flow.return()],
  ['failing', drain],
])('%s in the first source releases the rest', async (_, end) => {
  const door = new EventEmitter();
  const cancel = vi.fn();
  await end(concat(from([1]).map(explode), iterate(door, 'x'), new ReadableStream({ cancel })));
  expect([door.eventNames(), cancel.mock.calls.length]).toEqual([[], 1]);
});

test("a source's signal counts until that source has ended", async () => {
  const aborter = new AbortController();
  const first = iterate(new EventEmitter(), 'x', { signal: aborter.signal });
  first.close();
  const flow = concat(first, [1, 2]);
  await flow.next();
  aborter.abort(boom);
  expect(await drain(flow)).toEqual({ items: [2] });
});

test('refuses what is no source, and leaves the others usable', async () => {
  const flow = from([1]);
  expect(() => concat(flow, 5)).toThrow('"sources[1]" must be');
  expect(await flow.toArray()).toEqual([1]);
});
