// emiterator is not on the registry, so test/adapters/listening.test.ts pins its edge cases instead.
import events, { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import { describe } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { EventAsPromise } from 'event-as-promise';
import { EventIterator } from 'event-iterator';
import { pEvent, pEventIterator, pEventMultiple } from 'p-event';
import { from, iterate, once, subscribe } from '../../dist/index.js';
import { boom, all, values, first, failure, outcome, playing, row } from './rows.js';

const require = createRequire(import.meta.url);
const forEmitOf = require('for-emit-of').default ?? require('for-emit-of');

describe('node:events', () => {
  row(
    'on',
    () => all(events.on(playing(), 'data', { close: ['end'] })),
    () => all(iterate(playing(), 'data', { doneOn: 'end' }).map(({ args }) => args)),
    [[1], [2], [3]],
  );
  row(
    'once',
    () => events.once(playing(), 'data'),
    async () => (await once(playing(), 'data')).args,
    [1],
  );
  const paused = (open) => () => {
    let isPaused = false;
    const emitter = Object.assign(new EventEmitter(), {
      pause: () => (isPaused = true),
      resume() {},
    });
    open(emitter, 'data', { highWaterMark: 2, lowWaterMark: 1 });
    return [1, 2, 3].map((n) => (emitter.emit('data', n), isPaused));
  };
  row(
    'water marks',
    paused(events.on),
    paused((source, name, marks) => iterate(source, name, { ...marks, backpressure: true })),
    [false, false, true],
    [false, true, true],
  );
  const aborted = (open) => async () => {
    const [emitter, aborter] = [new EventEmitter(), new AbortController()];
    const loop = open(emitter, 'data', { signal: aborter.signal });
    emitter.emit('data', 1);
    aborter.abort(boom);
    return (await outcome(loop)).map((item) => item.name ?? 'item');
  };
  row('an abort', aborted(events.on), aborted(iterate), ['item', 'AbortError'], ['Error']);
});

describe('for-emit-of', () => {
  const mine = (source, options) =>
    values(iterate(source, 'data', { doneOn: ['end', 'close'], ...options }));
  row(
    'the defaults',
    () => all(forEmitOf(playing('close'))),
    () => all(mine(playing('close'), { yieldEvery: 1 })),
    [1, 2, 3],
  );
  row(
    'event, end, transform and limit',
    () =>
      all(
        forEmitOf(playing('over'), {
          event: 'data',
          end: ['over'],
          transform: (n) => n * 2,
          limit: 2,
        }),
      ),
    () =>
      all(
        mine(playing('over'), { doneOn: 'over' })
          .map((n) => n * 2)
          .take(2),
      ),
    [2, 4, 6],
    [2, 4],
  );
  row(
    'an error',
    () => outcome(forEmitOf(playing('bad'), { error: 'bad' })),
    () => outcome(mine(playing('bad'), { throwOn: 'bad' })),
    [1, boom],
    [1, 2, 3, boom],
  );
  const timesOut = (open) => async () =>
    (await outcome(open(playing('nothing')))).map((item) => typeof item);
  row(
    'the timeouts',
    timesOut((source) => forEmitOf(source, { firstEventTimeout: 900, inBetweenTimeout: 50 })),
    timesOut((source) => mine(source, { firstEventTimeout: 900, idleTimeout: 50 })),
    ['number', 'number', 'number', 'object'],
  );
  const late = (open) => async () => {
    const stream = Readable.from([]).resume();
    await events.once(stream, 'close');
    return (async () => all(open(stream)))().catch(() => 'throws');
  };
  row('a stream that has ended', late(forEmitOf), late(mine), 'throws', []);
});

describe('p-event', () => {
  row(
    'pEvent',
    () => pEvent(playing(), 'data', { timeout: 900, filter: (n) => n > 1 }),
    () => once(playing(), 'data', { timeout: 900, filter: (item) => first(item) > 1 }).then(first),
    2,
  );
  row(
    'resolutionEvents',
    () => all(pEventIterator(playing(), 'data', { resolutionEvents: ['end'] })),
    () => all(values(iterate(playing(), 'data', { doneOn: 'end' }))),
    [1, 2, 3],
  );
  row(
    'rejectionEvents',
    () => outcome(pEventIterator(playing('bad'), 'data', { rejectionEvents: ['bad'] })),
    () => outcome(values(iterate(playing('bad'), 'data', { throwOn: 'bad' }))),
    [1, 2],
    [1, 2, 3, boom],
  );
  row(
    'pEventMultiple',
    () => pEventMultiple(playing(), 'data', { count: 2 }),
    () => all(values(iterate(playing(), 'data').take(2))),
    [1, 2],
  );
  row(
    'multiArgs and limit',
    () => all(pEventIterator(playing(), 'data', { multiArgs: true, limit: 1 })),
    () =>
      all(
        iterate(playing(), 'data')
          .take(1)
          .map(({ args }) => args),
      ),
    [[1]],
  );
  const settled = (promise) =>
    Promise.race([failure(promise).then(({ name }) => name), sleep(20, 'pending')]);
  row(
    'cancel',
    () => {
      const wait = pEvent(new EventEmitter(), 'data');
      wait.cancel();
      return settled(wait);
    },
    () => settled(once(new EventEmitter(), 'data', { signal: AbortSignal.abort() })),
    'pending',
    'AbortError',
  );
  const onTarget = (wait) => () => {
    const target = new EventTarget();
    const waiting = wait(target, 'data');
    target.dispatchEvent(new Event('error'));
    return Promise.race([waiting.catch(() => 'throws'), sleep(20, 'pending')]);
  };
  row("an EventTarget's error", onTarget(pEvent), onTarget(once), 'throws', 'pending');
});

describe('event-as-promise', () => {
  const between = async (next, emit) => {
    emit('unawaited');
    const read = next();
    emit('awaited');
    return read;
  };
  const door = new EventEmitter();
  const ticks = new EventAsPromise();
  door.on('tick', ticks.eventListener);
  const emit = (value) => door.emit('tick', value);
  row(
    'one',
    () => between(() => ticks.one(), emit),
    () => {
      const flow = iterate(door, 'tick').payloads();
      return between(() => flow.read(), emit);
    },
    'awaited',
    'unawaited',
  );
  row(
    'upcoming',
    () => between(() => ticks.upcoming(), emit),
    () => between(() => once(door, 'tick').then(first), emit),
    'awaited',
  );
});

describe('event-iterator', () => {
  const setups = (make) => async () => {
    const steps = [];
    const loop = make(
      ({ push, stop, close = stop }) => (
        steps.push('setup'),
        push(1),
        close(),
        () => steps.push('cleanup')
      ),
    );
    steps.push('made');
    for (let left = 2; left > 0; left--) steps.push(await all(loop));
    return steps.filter((step) => step !== 'cleanup');
  };
  row(
    'the setup',
    setups((setup) => new EventIterator(setup)),
    setups(subscribe),
    ['setup', 'made', [1], []],
  );
  const marks = { highWaterMark: 2, lowWaterMark: 1 };
  const pressure = (make) => async () => {
    const calls = [];
    const pair = { pause: () => calls.push('pause'), resume: () => calls.push('resume') };
    await from(make(pair, ({ push }) => void [1, 2, 3].forEach((n) => push(n))))
      .take(3)
      .toArray();
    return [...new Set(calls)];
  };
  row(
    'water marks',
    pressure(
      (pair, fill) =>
        new EventIterator(
          (queue) => (
            queue.on('highWater', pair.pause),
            queue.on('lowWater', pair.resume),
            fill(queue)
          ),
          marks,
        ),
    ),
    pressure((pair, fill) => subscribe(fill, { ...marks, backpressure: pair })),
    ['pause', 'resume'],
  );
});
