// `read` and `expect`. test/rules.test.ts withdraws a read on every operator.
import { EventEmitter } from 'node:events';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import {
  Channel,
  ClosedError,
  concat,
  from,
  iterate,
  merge,
  once,
  share,
  TimeoutError,
} from '../../src/index.js';
import { abortListeners, boom, DONE, drain, range } from '../support/loops.js';
import { deferred, isPending, never, turn } from '../support/time.js';

let door, aborter, signal;
beforeEach(() => {
  [door, aborter] = [new EventEmitter(), new AbortController()];
  ({ signal } = aborter);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
});
afterEach(() => {
  expect([vi.getTimerCount(), abortListeners(signal)]).toEqual([0, 0]);
  vi.useRealTimers();
});
const outcomeOf = (promise) => promise.catch((error) => error);

describe('read', () => {
  test('gives each item, then the failure, and then a ClosedError', async () => {
    const flow = iterate(door, 'x').map(({ args }) => args[0]);
    const reads = [1, 2, 3, 4].map(() => outcomeOf(flow.read({ timeout: 10, signal })));
    door.emit('x', undefined);
    door.emit('x', 2);
    door.emit('error', boom);
    expect(await Promise.all(reads)).toEqual([undefined, 2, boom, expect.any(ClosedError)]);
  });

  test('needs no time for an item that is there', async () => {
    const read = from([1]).read({ timeout: 0 });
    expect([vi.getTimerCount(), await read]).toEqual([0, 1]);
  });

  test.each([0, 1, 2])('withdraws the read in place %d alone', async (place) => {
    const flow = iterate(door, 'x').map(({ args }) => args[0]);
    const reads = [0, 1, 2].map((at) => outcomeOf(flow.read({ timeout: at === place ? 10 : 99 })));
    await vi.advanceTimersByTimeAsync(9);
    expect(await isPending(reads[place])).toBe(true);
    await vi.advanceTimersByTimeAsync(1);
    reads.push(flow.read());
    for (const n of [1, 2, 3]) door.emit('x', n);
    expect(await Promise.all(reads)).toEqual(
      [1, 2, 3].toSpliced(place, 0, expect.any(TimeoutError)),
    );
  });

  test('hands the item of a read that is aborted at the last moment to the next', async () => {
    const flow = iterate(door, 'x').map(({ args }) => args[0]);
    const reads = [outcomeOf(flow.read({ signal })), flow.toArray()];
    door.emit('x', 1);
    aborter.abort(boom);
    await turn(flow.close());
    expect(await Promise.all(reads)).toEqual([boom, [1]]);
  });

  test('takes nothing if its signal has aborted, or a callback aborts it', async () => {
    const flow = from([1, 2]).map(async (n) => (aborter.abort(boom), n));
    await expect(flow.read({ signal })).rejects.toBe(boom);
    await expect(flow.read({ signal })).rejects.toBe(boom);
    expect(await flow.toArray()).toEqual([1, 2]);
  });

  test('keeps the failure that is already on its way to it', async () => {
    const flow = iterate(door, 'x', { firstEventTimeout: 5 });
    const read = outcomeOf(flow.read({ timeout: 5 }));
    vi.advanceTimersByTime(5);
    expect((await read).option).toBe('firstEventTimeout');
  });

  test('times out over a source that never waits', async () => {
    vi.useRealTimers();
    const endless = from({ [Symbol.iterator]: () => ({ next: () => ({ value: 1 }) }) });
    const flow = endless.filter(() => false);
    await expect(flow.read({ timeout: 5 })).rejects.toBeInstanceOf(TimeoutError);
    await flow.return();
    vi.useFakeTimers();
  });

  test("leaves a channel's next item to those who still wait", async () => {
    const jobs = new Channel();
    const impatient = from(jobs);
    const withdrawn = outcomeOf(impatient.read({ timeout: 10 }));
    const patient = jobs.read();
    await vi.advanceTimersByTimeAsync(10);
    for (const job of [1, 2]) await turn(jobs.tryWrite(job)).then(turn);
    expect([await withdrawn, await patient, await impatient.read()]).toEqual([
      expect.any(TimeoutError),
      1,
      2,
    ]);
  });

  test('ends when the flow is left', async () => {
    const flow = from([never()]);
    const read = outcomeOf(flow.read({ timeout: 10, signal }));
    await flow.return();
    expect(await read).toBeInstanceOf(ClosedError);
  });
});

describe.each([
  ['a source', (flow) => flow],
  ['an operator', (flow) => flow.map(async (item) => item).take(2)],
])('expect on %s', (_, wrap) => {
  const open = () => wrap(iterate(door, ['a', 'b', 'c'], { doneOn: 'end' }));

  test('refuses another event, names both, and leaves it for the reads behind', async () => {
    const steps = open();
    const reads = [outcomeOf(steps.expect(['a', 'c'])), steps.expect('b'), steps.next()];
    await turn();
    door.emit('b', 1);
    door.emit('c', 2);
    door.emit('end');
    expect(await Promise.all(reads)).toMatchObject([
      {
        code: 'ERR_EMITLOOP_UNEXPECTED_EVENT',
        message: expect.stringContaining('"a" or "c", but "b"'),
        event: 'b',
        expected: ['a', 'c'],
      },
      { event: 'b', args: [1] },
      { value: { event: 'c' } },
    ]);
    expect(await steps.next()).toEqual(DONE);
  });

  test('leaves a refused event for a loop, also after a close', async () => {
    const steps = open();
    door.emit('b');
    door.emit('a');
    async function waitForA() {
      await steps.expect('a');
    }
    expect((await outcomeOf(waitForA())).stack).toContain('waitForA');
    steps.close();
    expect(await steps.map(({ event }) => event).toArray()).toEqual(['b', 'a']);
  });

  test('says what it waited for, at a timeout and at the end', async () => {
    const steps = open();
    const reads = [steps.expect('a', { timeout: 5 }), steps.expect('b')].map(outcomeOf);
    await vi.advanceTimersByTimeAsync(5);
    door.emit('end');
    expect((await Promise.all(reads)).map(String)).toEqual([
      'TimeoutError: The "timeout" of 5 ms ran out while waiting for "a".',
      'ClosedError: The flow ended before "b" came.',
    ]);
  });
});

test('an item that is no event is refused', async () => {
  await expect(from([null]).expect('a')).rejects.toThrow('but undefined came');
});

test('bad arguments throw at the call, and take nothing', async () => {
  const flow = from([1]);
  expect(() => flow.read({ timeout: -1 })).toThrow(RangeError);
  expect(() => flow.read(5000)).toThrow('"options" must be');
  expect(() => flow.expect([])).toThrow(RangeError);
  expect(() => flow.expect(undefined)).toThrow('"names" must be');
  expect(() => flow.expect('a', { timeOut: 1 })).toThrow('is not an option');
  expect(await flow.read()).toBe(1);
});

describe.each([
  ['itself', (flow) => flow],
  ['a map', (flow) => flow.map((item) => item)],
  ['a merge', (flow) => merge(flow, [never()])],
  ['a concat', (flow) => concat([], flow)],
  ['a flatMap', (flow) => from([0]).flatMap(() => flow)],
  ['a whenIdle', (flow) => flow.whenIdle(1e6, () => 'idle')],
  ['a through that returns a flow', (flow) => flow.through((items) => items.map((item) => item))],
])('a cancelled read of %s', (_, wrap) => {
  const cancelRead = async (flow) => {
    const read = outcomeOf(flow.read({ timeout: 10 }));
    await turn();
    await vi.advanceTimersByTimeAsync(10);
    expect((await read).option).toBe('timeout');
  };
  const values = () => iterate(door, 'x').payloads();

  test.each([
    ['mapLatest', () => values().mapLatest((n) => n)],
    ['debounce', () => values().debounce(1)],
    ['throttle', () => values().throttle(1)],
  ])('reserves no stale item of %s', async (_, open) => {
    const flow = wrap(open());
    await cancelRead(flow);
    for (const n of [1, 2, 3]) {
      await turn(door.emit('x', n));
      await vi.advanceTimersByTimeAsync(5);
    }
    expect(await flow.read()).toBe(3);
    await flow.return();
  });

  test("does not count towards the source's timeout", async () => {
    const item = deferred();
    const flow = wrap(from([item.promise], { firstEventTimeout: 50 }));
    await cancelRead(flow);
    await vi.advanceTimersByTimeAsync(1000);
    const read = flow.read();
    await vi.advanceTimersByTimeAsync(49);
    item.resolve('late');
    expect(await read).toBe('late');
    await flow.return();
  });

  test("leaves a channel's items in order", async () => {
    const jobs = new Channel();
    const flow = wrap(from(jobs));
    await cancelRead(flow);
    for (const job of [1, 2, 3]) jobs.tryWrite(job);
    expect([jobs.tryRead(), jobs.tryRead(), await flow.read()]).toEqual([1, 2, 3]);
    await flow.return();
  });
});

test('a read that is cancelled just after an item came reserves it no longer', async () => {
  const flow = iterate(door, 'x').payloads().debounce(5).map(String);
  const read = outcomeOf(flow.read({ signal }));
  await turn(door.emit('x', 1));
  vi.advanceTimersByTime(5);
  aborter.abort(boom);
  await turn(door.emit('x', 2));
  await vi.advanceTimersByTimeAsync(5);
  expect([await read, await flow.read()]).toEqual([boom, '2']);
});

test('a cancelled read does not stop the timeout of a source that is read ahead', async () => {
  const flow = from([never()], { firstEventTimeout: 50 }).debounce(1);
  const read = outcomeOf(flow.read({ timeout: 10 }));
  await vi.advanceTimersByTimeAsync(50);
  expect([(await read).option, (await outcomeOf(flow.read())).option]).toEqual([
    'timeout',
    'firstEventTimeout',
  ]);
});

test.each([
  ['an item', () => door.emit('x', 'next'), { items: ['next'] }],
  ['the error', () => door.emit('error', boom), { items: [], error: boom }],
])('a read that a callback aborts leaves %s for the next read', async (_, follow, expected) => {
  const flow = iterate(door, 'x')
    .payloads()
    .filter((text) => text !== 'cancel' || aborter.abort('cancelled'));
  const read = outcomeOf(flow.read({ signal }));
  door.emit('x', 'cancel');
  follow();
  flow.close();
  expect([await read, await drain(flow)]).toEqual(['cancelled', expected]);
});

test.each([
  ['an array', (items) => from(items)],
  ['a channel', (items, jobs = new Channel()) => (items.map((n) => jobs.tryWrite(n)), from(jobs))],
  ['a share', (items) => from(share(items))],
])('a short timeout never expires while %s has items, though reading yields', async (_, open) => {
  vi.useRealTimers();
  const flow = open(range(40));
  for (const n of range(40)) {
    const read = flow.read({ timeout: n % 3 ? 0 : 1 });
    for (const start = performance.now(); performance.now() - start < 2;);
    expect(await read).toBe(n);
  }
  await flow.return();
  vi.useFakeTimers();
});

describe('an event that expect has put back', () => {
  const refusing = async (steps) => {
    await expect(steps.expect('a')).rejects.toThrow('still unread');
    return steps;
  };

  test('reaches a loop on a share that closes', async () => {
    const steps = iterate(door, ['a', 'b']);
    door.emit('b');
    const shared = share(await refusing(steps));
    const [stays, closes] = [from(shared), from(shared)];
    closes.close();
    expect(await closes.toArray()).toEqual([{ event: 'b', args: [] }]);
    await stays.return();
  });

  test("keeps its source's signal in force in a concat", async () => {
    const steps = iterate(door, ['a', 'b'], { doneOn: 'end', signal });
    door.emit('b');
    door.emit('end');
    const all = concat(await refusing(steps), ['later']);
    aborter.abort(boom);
    expect(await drain(all)).toEqual({ items: [], error: boom });
  });

  test('goes back to its channel when the loop exits', async () => {
    const jobs = new Channel();
    for (const event of ['b', 'c']) jobs.tryWrite({ event, args: [] });
    await (await refusing(await refusing(from(jobs)))).return();
    expect([jobs.tryRead().event, jobs.tryRead().event]).toEqual(['b', 'c']);
  });
});

describe('a ClosedError', () => {
  const open = () => iterate(door, 'a', { doneOn: 'close' });
  const hangUp = () => door.emit('close', 4001, 'bad version');
  const why = { name: 'ClosedError', event: 'close', args: [4001, 'bad version'] };

  test('has the ending event and its arguments, from once, read and expect', async () => {
    const waits = [
      once(door, 'a', { doneOn: 'close' }),
      open().read(),
      open().expect('a'),
      concat([], open()).expect('a'),
    ];
    hangUp();
    expect(await Promise.all(waits.map(outcomeOf))).toMatchObject([why, why, why, why]);
  });

  test.each([
    ['close()', (flow) => (flow.close(), hangUp(), flow.drop(2))],
    ['return()', (flow) => (hangUp(), flow.return(), flow)],
    ['take', (flow) => (hangUp(), flow.take(1).drop(1))],
  ])('has none if the flow was ended by %s', async (_, end) => {
    const flow = open();
    door.emit('a');
    door.emit('a');
    const { name, event, args } = await outcomeOf(end(flow).read());
    expect([name, event, args]).toEqual(['ClosedError', undefined, undefined]);
  });
});

test('a timeout of 0 needs no timer, and outlasts the turn of yieldEvery', async () => {
  const flow = iterate(door, 'x', { yieldEvery: 1 }).payloads();
  for (const n of range(3)) door.emit('x', n);
  const got = [];
  while (got.length < 4) got.push(await outcomeOf(flow.read({ timeout: 0 })));
  expect(got).toEqual([0, 1, 2, expect.any(TimeoutError)]);
});
