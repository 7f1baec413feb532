import { EventEmitter } from 'node:events';
import { of } from 'rxjs';
import { describe, expect, test, vi } from 'vitest';
import { concat, from, iterate, subscribe } from '../../src/index.js';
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

describe.each([
  ['map.values()', () => new Map(Object.entries({ 1: 'a', 2: 'b' })).values()],
  ['array.values()', () => ['a', 'b'].values()],
  ['a mapped iterator', () => from(new Set(['A', 'B']).keys()).map((text) => text.toLowerCase())],
  ['a string with a surrogate pair', () => from('a😀').map((text) => text.replace('😀', 'b'))],
])('closed while it reads %s', (_, snapshot) => {
  test.each([
    [1, ['a']],
    [2, ['a', 'b', 'live']],
  ])('after item %d, it delivers the live events only if no gap is left', async (at, expected) => {
    const flow = concat(
      snapshot(),
      subscribe(({ push }) => push('live')),
    );
    const got = [];
    for await (const item of flow) if (got.push(item) === at) flow.close();
    expect(got).toEqual(expected);
  });
});

test("a close takes nothing from a caller's iterator that no source follows", async () => {
  const letters = ['a', 'b', 'c'].values();
  const flow = concat([], from(letters).map(String));
  await flow.next();
  flow.close();
  expect([await flow.toArray(), [...letters]]).toEqual([[], ['b', 'c']]);
});
