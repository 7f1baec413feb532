// Random pipelines in which a callback meddles: it emits, closes, aborts, leaves or starts a loop.
import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  concat,
  flatMapConcurrent,
  from,
  iterate,
  mapConcurrent,
  merge,
  share,
} from '../../src/index.js';
import { abortListeners, boom, drain } from '../support/loops.js';
import { never, turn } from '../support/time.js';

/** Each stage passes every item on, in order. */
const stages = {
  map: (flow, hook) => flow.map(hook),
  asyncMap: (flow, hook) => flow.map(async (item) => hook(item)),
  filter: (flow, hook) => flow.filter((item) => hook(item) >= 0),
  flatMap: (flow, hook) => flow.flatMap((item) => [hook(item)]),
  batch: (flow) => flow.batch({ size: 2, within: 0 }).flatMap((items) => items),
  merge: (flow) => merge([], flow),
  concat: (flow) => concat([], flow),
  takeUntil: (flow) => flow.takeUntil(never()),
  mapConcurrent: (flow, hook) => mapConcurrent(flow, hook, { concurrency: 2 }),
  flatMapConcurrent: (flow, hook) =>
    flatMapConcurrent(flow, (item) => [hook(item)], { concurrency: 2 }),
  share: (flow, _, shares) => from(shares[shares.push(share(flow)) - 1]),
};

const scenarios = fc.record({
  names: fc.array(fc.constantFrom(...Object.keys(stages)), { minLength: 1, maxLength: 5 }),
  bursts: fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 4 }),
  usesForEach: fc.boolean(),
  // What the nth call of any callback does.
  deeds: fc.array(
    fc.constantFrom(
      ...Array(6).fill('nothing'),
      'emit',
      'emit',
      'join',
      'join',
      'close',
      'abort',
      'return',
    ),
    { maxLength: 15 },
  ),
});

const context = new AsyncLocalStorage();

async function play({ names, bursts, usesForEach, deeds }) {
  const door = new EventEmitter();
  const aborter = new AbortController();
  const [shares, faults] = [[], []];
  // The model: the loop gets what the door heard, up to the first deed that ends it.
  const model = { heard: [], ending: undefined, wasOverAtAbort: undefined };
  const emit = () =>
    door.listenerCount('x') &&
    door.emit('x', model.heard[model.heard.push(model.heard.length) - 1]);
  const actions = {
    nothing() {},
    emit,
    join: () =>
      shares.forEach(
        (shared) =>
          void from(shared)
            .return()
            .catch(() => {}),
      ),
    close: () => flow.close(),
    abort() {
      model.ending ??= 'abort';
      model.wasOverAtAbort ??= door.listenerCount('x') === 0;
      aborter.abort(boom);
    },
    return: () => ((model.ending ??= 'return'), void flow.return()),
  };
  const pending = [...deeds];
  const hookOf = () => {
    let isRunning = false;
    return (item) => {
      if (isRunning) faults.push('entered again');
      if (context.getStore() !== 'reader') faults.push('another context');
      isRunning = true;
      actions[pending.shift() ?? 'nothing']();
      isRunning = false;
      return item;
    };
  };

  let flow;
  const outcome = context.run('reader', () => {
    flow = iterate(door, 'x', { doneOn: 'end', signal: aborter.signal }).map(({ args }) => args[0]);
    for (const name of names) flow = stages[name](flow, hookOf(), shares);
    if (!usesForEach) return drain(flow);
    const [items, hook] = [[], hookOf()];
    const read = flow.forEach((item) => items.push(hook(item)));
    return read.then(
      () => ({ items }),
      (error) => ({ items, error }),
    );
  });
  for (const size of bursts) {
    context.run('emitter', () => Array.from({ length: size }, emit));
    await turn();
  }
  door.emit('end');
  const { items, error } = await outcome;

  // `merge` and `concat` heed a source's signal only until that source has ended.
  const hasForgottenSignal =
    model.wasOverAtAbort && names.some((name) => /merge|concat/.test(name));
  if (model.ending === 'abort' && hasForgottenSignal && !error) model.ending = 'return';

  expect(faults).toEqual([]);
  expect(items).toEqual(model.ending ? model.heard.slice(0, items.length) : model.heard);
  expect(error).toBe(model.ending === 'abort' ? boom : undefined);
  expect([door.eventNames(), abortListeners(aborter.signal)]).toEqual([[], 0]);
}

test('a pipeline gives what its source heard, whatever its callbacks do', () =>
  fc.assert(fc.asyncProperty(scenarios, play), { seed: 11, numRuns: 1500 }));
