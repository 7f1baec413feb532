// Random flows are closed at every moment, and compared with the rules of docs/guarantees.md.
import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import {
  concat,
  flatMapConcurrent,
  from,
  iterate,
  mapConcurrent,
  merge,
  share,
} from '../../src/index.js';
import { abortListeners, range } from '../support/loops.js';
import { isPending, turn } from '../support/time.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

/** What a run opens, so that it can be seen to be gone. */
function makeWorld() {
  const { signal } = new AbortController();
  const doors = [];
  let generators = 0;
  return {
    signal,
    doors,
    events(items = [], ends = false) {
      const door = doors[doors.push(new EventEmitter()) - 1];
      const flow = iterate(door, 'x', { doneOn: 'end', signal, idleTimeout: 60_000 });
      for (const item of items) door.emit('x', item);
      if (ends) door.emit('end');
      return flow.map(({ args }) => args[0]);
    },
    async *generate(items) {
      generators++;
      try {
        yield* items;
      } finally {
        generators--;
      }
    },
    expectNothingLeft() {
      const listeners = doors.flatMap((door) => door.eventNames());
      expect([listeners, abortListeners(signal), vi.getTimerCount(), generators]).toEqual([
        [],
        0,
        0,
        0,
      ]);
    },
  };
}

/** Each kind of inner source, and whether a close cuts it short. */
const inners = {
  array: [(rows) => rows, false],
  generator: [(rows, world) => world.generate(rows), false],
  'from an array': [(rows) => from(rows), false],
  'from a Set': [(rows) => merge(new Set(rows)), false],
  work: [(rows) => mapConcurrent(rows, async (row) => row, { concurrency: 1 }), false],
  events: [(rows, world) => world.events(rows, true), false],
  'from a generator': [(rows, world) => from(world.generate(rows)), true],
};

const { tree: trees } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 3 },
    fc.record({ kind: fc.constantFrom('array', 'generator', 'ended', 'open'), size: fc.nat(3) }),
    fc.record({ kind: fc.constant('concat'), parts: fc.array(tie('tree'), { maxLength: 3 }) }),
    fc.record({
      kind: fc.constant('flatMap'),
      source: tie('tree'),
      inner: fc.constantFrom(...Object.keys(inners)),
    }),
  ),
}));

const itemsOf = ({ size }, path) => range(size).map((n) => `${path}:${n}`);
const rowsOf = (item) => [`${item}a`, `${item}b`];

function build(node, world, path = '') {
  if (node.kind === 'concat')
    return concat(...node.parts.map((part, at) => build(part, world, path + at)));
  if (node.kind === 'flatMap') {
    return build(node.source, world, path).flatMap((item) =>
      inners[node.inner][0](rowsOf(item), world),
    );
  }
  const items = itemsOf(node, path);
  if (node.kind === 'array') return from(items);
  return node.kind === 'generator'
    ? from(world.generate(items))
    : world.events(items, node.kind === 'ended');
}

/** The rules. A read that would wait for ever is the moment of closing too. */
function* model(node, state, path = '') {
  function* pulled(items, knowsItsEnd) {
    let left = items.length;
    for (; left > 0 && !state.isClosed; left--) yield items.at(-left);
    if (state.isClosed && (left > 0 || !knowsItsEnd)) state.cuts++;
  }
  if (node.kind === 'concat') {
    const { cuts } = state;
    for (const [at, part] of node.parts.entries())
      if (state.cuts === cuts) yield* model(part, state, path + at);
  } else if (node.kind === 'flatMap') {
    for (const item of model(node.source, state, path)) {
      yield* inners[node.inner][1] ? pulled(rowsOf(item), false) : rowsOf(item);
    }
  } else if (node.kind === 'array' || node.kind === 'generator') {
    yield* pulled(itemsOf(node, path), node.kind === 'array');
  } else {
    yield* itemsOf(node, path);
    state.isClosed ||= node.kind === 'open';
  }
}

function expected(tree, moment) {
  const state = { isClosed: moment === 0, cuts: 0 };
  const items = [];
  for (const item of model(tree, state))
    state.isClosed = items.push(item) >= moment || state.isClosed;
  return items;
}

async function readAndClose(tree, moment, byTrigger) {
  const [world, trigger] = [makeWorld(), new AbortController()];
  const flow = build(tree, world).takeUntil(trigger.signal);
  const close = () => {
    if (byTrigger) trigger.abort();
    else flow.close();
    for (const door of world.doors) door.emit('x', 'too late');
  };
  const items = [];
  for (;;) {
    if (items.length === moment) close();
    const read = flow.next();
    if (await isPending(read)) close();
    const { done, value } = await read;
    if (done) break;
    items.push(value);
  }
  world.expectNothingLeft();
  expect(abortListeners(trigger.signal)).toBe(0);
  return items;
}

test('a flow that is closed at any moment gives what had arrived', () =>
  fc.assert(
    fc.asyncProperty(trees, fc.boolean(), async (tree, byTrigger) => {
      for (const moment of range(expected(tree, Infinity).length + 1)) {
        expect(await readAndClose(tree, moment, byTrigger)).toEqual(expected(tree, moment));
      }
    }),
    { seed: 20, numRuns: 400 },
  ));

const stages = {
  nothing: (flow) => flow,
  'async map': (flow) => flow.map((n) => (n % 5 ? n : turn(n))),
  concat: (flow) => concat([], flow),
  flatMap: (flow) => flow.flatMap((n) => from([n])),
  mapConcurrent: (flow) => mapConcurrent(flow, (n) => (n % 3 ? n : turn(n)), { concurrency: 2 }),
  flatMapConcurrent: (flow) => flatMapConcurrent(flow, (n) => [n], { concurrency: 2 }),
};
const steps = fc.tuple(
  fc.constantFrom('emit', 'emit', 'join', 'join', 'close', 'leave', 'read', 'turn'),
  fc.nat(11),
);

async function playShare(names, script) {
  const world = makeWorld();
  const source = names.reduce((flow, name) => stages[name](flow), world.events());
  const shared = share(source, { highWaterMark: 2 });
  const [door] = world.doors;
  // The rule: a loop is owed what the source receives while the loop is open.
  const loops = [];
  const join = () => loops.push({ flow: from(shared), state: 'open', owed: [], reads: [] });
  const pick = (n) => loops[n % loops.length];
  let count = 0;
  const actions = {
    join,
    turn,
    emit(size) {
      for (const n of range(size).map(() => count++)) {
        if (door.emit('x', n))
          for (const { state, owed } of loops) if (state === 'open') owed.push(n);
      }
    },
    close: (n) => (pick(n).flow.close(), pick(n).state === 'open' && (pick(n).state = 'closed')),
    leave: (n) => void ((pick(n).state = 'left'), pick(n).flow.return()),
    read: (n) => void pick(n).reads.push(pick(n).flow.next()),
  };
  await turn(join());
  for (const [action, n] of script) {
    const step = actions[action](n);
    if (action === 'turn') await step;
    if (loops.every(({ state }) => state !== 'open')) expect(door.eventNames()).toEqual([]);
  }
  const check = async ({ flow, state, owed, reads }) => {
    const rest = await flow.toArray();
    const first = (await Promise.all(reads)).filter(({ done }) => !done).map(({ value }) => value);
    expect([...first, ...rest]).toEqual(state === 'left' ? owed.slice(0, first.length) : owed);
  };
  // One at a time, so that each has to get past the others, which do not read.
  for (const loop of loops) if (loop.state !== 'open') await check(loop);
  door.emit('end');
  await Promise.all(loops.filter(({ state }) => state === 'open').map(check));
  world.expectNothingLeft();
}

test('each loop on a share gets what was received while it was open', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.constantFrom(...Object.keys(stages)), { maxLength: 3 }),
      fc.array(steps, { maxLength: 25, size: 'max' }),
      playShare,
    ),
    { seed: 20, numRuns: 1000 },
  ));
