// Flows and errors that come from another copy of the package.
import { EventEmitter } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import * as ours from '../../src/index.js';
import { boom, DONE, drain, drainArgs, explode } from '../support/loops.js';
import { deferred, isPending, turn } from '../support/time.js';

vi.resetModules();
const theirs = await import('../../src/index.js');

describe.each<[string, (flow) => ours.Flow<never>]>([
  ['from', (flow) => ours.from(flow)],
  ['merge', (flow) => ours.merge([], flow)],
  ['concat', (flow) => ours.concat([], flow)],
  ['share', (flow) => ours.from(ours.share(flow))],
  ['mapConcurrent', (flow) => ours.mapConcurrent(flow, (item) => item, { concurrency: 2 })],
  ['flatMap', (flow) => ours.from([0]).flatMap(() => flow)],
])('%s', (name, take) => {
  test('delivers at close what the other flow had received', async () => {
    const door = new EventEmitter();
    const flow = take(theirs.iterate(door, 'x'));
    const outcome = drainArgs(flow);
    await turn();
    for (const n of [1, 2, 3]) door.emit('x', n);
    flow.close();
    expect(door.eventNames()).toEqual([]);
    expect(await outcome).toEqual({ items: [1, 2, 3] });
  });

  test('leaves it while a read waits, and reports the failure of its cleanup', async () => {
    const flow = take(theirs.subscribe(() => () => turn().then(explode)));
    const read = flow.next();
    await turn();
    await expect(flow.return()).rejects.toBe(boom);
    expect(await read).toEqual(DONE);
  });

  test('throws its abort', async () => {
    const aborter = new AbortController();
    const outcome = drain(take(theirs.subscribe(() => {}, { signal: aborter.signal })));
    aborter.abort(boom);
    expect(await outcome).toEqual({ items: [], error: boom });
  });

  // An inner flow does not count for `ready`.
  if (name === 'flatMap') return;
  test('is ready when the other flow is', async () => {
    const setup = deferred();
    const flow = take(theirs.subscribe(() => setup.promise));
    expect(await isPending(flow.ready)).toBe(true);
    setup.resolve();
    expect(await isPending(flow.ready)).toBe(false);
    await flow.return();
  });
});

test('a call that is refused leaves the other flow usable', async () => {
  const [flow, locked] = [theirs.from([1]), new ReadableStream()];
  locked.getReader();
  expect(() => ours.merge(flow, locked)).toThrow(/locked/);
  expect(await flow.toArray()).toEqual([1]);
});

test.each(['ClosedError', 'OverflowError', 'TimeoutError'])(
  "instanceof %s holds of the other's, and of nothing else",
  (name) => {
    class Special extends ours[name] {}
    const error = new theirs[name](1);
    expect(theirs[name]).not.toBe(ours[name]);
    const candidates = [error, new Special(1), { ...error }, boom, null, 'text'];
    expect(candidates.filter((each) => each instanceof ours[name])).toEqual(candidates.slice(0, 2));
    expect(candidates.filter((each) => each instanceof Special)).toEqual([candidates[1]]);
  },
);

test("instanceof Flow holds of the other's, and of nothing else", () => {
  const candidates = [theirs.from([]), { [Symbol.toStringTag]: 'Flow' }, null, 1];
  expect(candidates.map((each) => each instanceof ours.Flow)).toEqual([true, false, false, false]);
});
