// Plays the same generated programs on both entries, and on `from(loop)`, and compares what happens.
import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import * as main from '../../src/index.js';
import * as light from '../../src/light.js';
import { abortListeners } from '../support/loops.js';
import { deferred, turn } from '../support/time.js';

beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

const asFlows = {
  iterate: (source, names, options) => main.from(light.iterate(source, names, options)),
  subscribe: (setup, options) => main.from(light.subscribe(setup, options)),
  once: light.once,
};

/** Each wraps an emitter in one style of source. `gate` resolves at the step `'release'`. */
const sources = {
  node: (door) => door,
  handle: (door) => ({ on: (name, to) => (door.on(name, to), () => void door.off(name, to)) }),
  pair: (door) => ({
    addListener: (name, to) => void door.on(name, to),
    removeListener: (name, to) => void door.off(name, to),
  }),
  target: (door) => ({
    addEventListener: (name, to) => void door.on(name, to),
    removeEventListener: (name, to) => void door.off(name, to),
  }),
  slowOn: (door, gate) => ({
    on: (name, to) => (door.on(name, to), gate.then(() => () => void door.off(name, to))),
  }),
  failingOn: (_, gate) => ({ on: () => gate.then(() => Promise.reject('on')) }),
  slowOff: (door, gate) => ({
    on: (name, to) => void door.on(name, to),
    off: (name, to) => (door.off(name, to), gate),
  }),
  rejectingOff: (door, gate) => ({
    on: (name, to) => void door.on(name, to),
    off: (name, to) => (door.off(name, to), gate.then(() => Promise.reject('off'))),
  }),
  throwingOff: (door) => ({
    on: (name, to) => void door.on(name, to),
    off(name, to) {
      door.off(name, to);
      throw 'off';
    },
  }),
  refusingOn: (door) => ({
    on(name, to) {
      if (name === 'c' || name === 'error') throw 'on';
      door.on(name, to);
    },
    removeListener: (name, to) => void door.off(name, to),
  }),
  replaying: (door) => ({
    on: (name, to) => void (door.on(name, to), name === 'b' && to('replayed')),
    off: (name, to) => void door.off(name, to),
  }),
};

const filters = {
  none: undefined,
  even: ({ args }) => args[0] % 2 === 0,
  throwing({ args }) {
    if (args[0] % 3 === 0) throw 'filter';
    return true;
  },
};

const name = fc.constantFrom('a', 'a', 'b', 'c', 'error');
const names = fc.oneof(name, fc.array(name, { maxLength: 3 }));
const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const keyOf = (object: object) => fc.constantFrom(...Object.keys(object));

const program = fc.record({
  source: keyOf(sources),
  names,
  doneOn: maybe(names),
  throwOn: maybe(names),
  filter: keyOf(filters),
  maxBuffered: maybe(fc.constantFrom(1, 3)),
  signal: fc.constantFrom('none', 'live', 'live', 'live', 'aborted'),
  payloads: fc.boolean(),
  setup: fc.constantFrom('plain', 'plain', 'slow', 'throwing', 'rejecting'),
  cleanup: fc.constantFrom('plain', 'slow', 'throwing', 'rejecting'),
  steps: fc.array(
    fc.oneof(
      { weight: 6, arbitrary: fc.tuple(name, fc.nat(4)) },
      { weight: 8, arbitrary: fc.constantFrom('next', 'next', 'turn') },
      { weight: 2, arbitrary: fc.constantFrom('release', 'release', 'wait') },
      { weight: 2, arbitrary: fc.constantFrom('abort', 'close', 'return', 'throw', 'dispose') },
    ),
    { maxLength: 25, size: 'max' },
  ),
});

const calls = {
  iterate: (
    entry,
    { source, names, doneOn, throwOn, filter, maxBuffered },
    { door, gate, signal },
  ) =>
    entry.iterate(sources[source](door, gate), names, {
      doneOn,
      throwOn,
      filter: filters[filter],
      maxBuffered,
      signal,
    }),
  once: (entry, { source, names, doneOn, throwOn, filter }, { door, gate, signal }) =>
    entry.once(sources[source](door, gate), names, {
      doneOn,
      throwOn,
      filter: filters[filter],
      signal,
    }),
  subscribe: (entry, { setup, cleanup, maxBuffered }, { door, gate, signal }) =>
    entry.subscribe(
      ({ push, close, fail }) => {
        if (setup === 'throwing') throw 'setup';
        if (setup === 'rejecting') return gate.then(() => Promise.reject('setup'));
        door.on('a', (...args) => push({ event: 'a', args }));
        door.on('c', close).on('error', fail);
        const undo = () => {
          door.removeAllListeners();
          if (cleanup === 'throwing') throw 'cleanup';
          if (cleanup === 'rejecting') return gate.then(() => Promise.reject('cleanup'));
          return cleanup === 'slow' ? gate : undefined;
        };
        return setup === 'slow' ? gate.then(() => undo) : undo;
      },
      { maxBuffered, signal },
    ),
};

const describeError = (error) =>
  error instanceof Error ? { ...error, name: error.name, message: error.message } : error;

/** The listeners after each step, and what each call has settled with by each turn. */
async function play(call, entry, program) {
  const [door, aborter, gate] = [new EventEmitter(), new AbortController(), deferred<void>()];
  const signal = program.signal === 'none' ? undefined : aborter.signal;
  if (program.signal === 'aborted') aborter.abort('aborted');
  const [transcript, outcomes]: unknown[][] = [[], []];
  const watch = (promise: Promise<unknown>) => {
    const at = outcomes.push('pending') - 1;
    promise.then(
      (value) => (outcomes[at] = { value }),
      (error) => (outcomes[at] = { error: describeError(error) }),
    );
  };

  let loop;
  try {
    const result = calls[call](entry, program, { door, gate: gate.promise, signal });
    if (call === 'once') watch(result);
    else loop = program.payloads && entry === light ? result.payloads() : result;
  } catch (error) {
    transcript.push({ thrown: describeError(error) });
  }
  // In a flow, `payloads()` is a stage, and so notices an abort for longer than its source does.
  const select = (result) =>
    program.payloads && entry !== light && !result.done
      ? { ...result, value: result.value.args[0] }
      : result;
  const actions = {
    next: () => loop && watch(loop.next().then(select)),
    return: () => loop && watch(loop.return()),
    throw: () => loop && watch(loop.throw('thrown')),
    dispose: () => loop && watch(loop[Symbol.asyncDispose]()),
    close: () => loop?.close(),
    abort: () => aborter.abort('aborted'),
    release: () => gate.resolve(),
    wait: () => vi.advanceTimersByTime(250),
  };
  const ending = ['turn', 'release', 'turn', 'next', 'turn', 'return', 'abort', 'turn'];
  for (const [at, step] of [...program.steps, ...ending].entries()) {
    if (Array.isArray(step)) {
      const args = [at, undefined, {}, 'last'].slice(0, step[1]);
      if (door.listenerCount(step[0]) > 0) door.emit(step[0], ...args);
    } else if (step === 'turn') {
      await turn();
      transcript.push([...outcomes], vi.getTimerCount());
    } else actions[step]?.();
    transcript.push(door.eventNames().map(String).sort().join());
  }
  expect(abortListeners(aborter.signal)).toBe(0);
  return transcript;
}

test.each([
  ['iterate', 'the light entry', light],
  ['once', 'the light entry', light],
  ['subscribe', 'the light entry', light],
  ['iterate', 'from(loop)', asFlows],
  ['subscribe', 'from(loop)', asFlows],
])('%s does the same on the main entry and on %s', (call, _, entry) =>
  fc.assert(
    fc.asyncProperty(program, async (program) => {
      expect(await play(call, entry, program)).toEqual(await play(call, main, program));
    }),
    { seed: 1, numRuns: 1500 },
  ),
);
