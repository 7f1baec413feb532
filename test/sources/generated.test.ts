// `from` of a function.
import { EventEmitter } from 'node:events';
import { expect, test, vi } from 'vitest';
import { concat, from, iterate, merge, subscribe } from '../../src/index.js';
import { boom, DONE, drain, explode } from '../support/loops.js';
import { never, sleep, turn } from '../support/time.js';

function listening() {
  const [door, log] = [new EventEmitter(), []];
  const flow = from(async function* ({ signal }) {
    try {
      yield* iterate(door, 'x', { doneOn: 'end', signal }).payloads();
      log.push('after');
    } finally {
      await turn();
      log.push(`finally ${signal.aborted}`);
    }
  });
  return { door, log, flow };
}

test.each([
  ['end', { items: [1] }, ['after', 'finally false']],
  ['error', { items: [1], error: boom }, ['finally false']],
])('gives what the generator gives, up to its %s', async (name, expected, logged) => {
  const { door, log, flow } = listening();
  const outcome = drain(flow);
  door.emit('x', 1);
  door.emit(name, boom);
  expect([await outcome, log]).toEqual([expected, logged]);
});

test.each(['return', 'close'])(
  '%s aborts it while it is silent, quietly, and waits for its finally',
  async (way) => {
    const { door, log, flow } = listening();
    const read = flow.next();
    await turn();
    const exit = flow[way]();
    expect(door.eventNames()).toEqual([]);
    await (exit ?? read);
    expect([await read, log]).toEqual([DONE, ['finally true']]);
  },
);

test.each(['return', 'close'])('%s between steps runs its finally', async (way) => {
  const { door, log, flow } = listening();
  const read = flow.next();
  door.emit('x', 1);
  await read;
  await flow[way]();
  expect([await flow.toArray(), log, door.eventNames()]).toEqual([[], ['finally true'], []]);
});

test('a loop that catches the abort and goes on does not keep the reader', async () => {
  const flow = from(async function* ({ signal }) {
    for (;;) yield await sleep(60_000, 1, { signal }).catch(never);
  });
  const all = flow.toArray();
  flow.close();
  expect(await all).toEqual([]);
});

test.each(['return', 'close'])(
  'a flow that it gives, with that signal, ends quietly at %s',
  async (way) => {
    const door = new EventEmitter();
    const flow = from(({ signal }) => iterate(door, 'x', { signal }));
    const read = flow.next();
    await flow[way]();
    expect([await read, door.eventNames()]).toEqual([DONE, []]);
  },
);

test('an abort of the flow that reads it reaches it', async () => {
  const aborter = new AbortController();
  let given;
  const own = ({ signal }) => ((given = signal), [never()]);
  const read = merge(own, iterate(new EventEmitter(), 'x', { signal: aborter.signal })).next();
  aborter.abort(boom);
  await expect(read).rejects.toBe(boom);
  expect(given.reason).toBe(boom);
});

test('leaves no hole in a concat', async () => {
  const flow = concat(
    function* () {
      yield* [1, 2];
    },
    subscribe(({ push }) => push('later')),
  );
  await flow.next();
  flow.close();
  expect(await flow.toArray()).toEqual([]);
});

test.each([
  { [Symbol.iterator]: () => [1].values() },
  { subscribe: (listener) => (listener(1), () => {}) },
  { next: () => ({ value: 1 }) },
])('a function that is a source itself is read as that', async (members) => {
  const source = Object.assign(vi.fn(), members);
  expect(await from(source).take(1).toArray()).toEqual([1]);
  expect(source).not.toHaveBeenCalled();
});

test('a function that gives no iterable is refused at the call', () => {
  expect(() => from(async () => explode())).toThrow('must be an iterable');
  expect(() => from(explode)).toThrow(boom);
});
