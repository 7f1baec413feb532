// Many sources, loops, jobs or listeners at once, and ten times as many. They have no peer.
import { EventEmitter } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { emitloop } from './contenders.js';
import { OURS, Total } from './jobs.js';

/** Events for each member of the crowd. */
const EACH = 100;

/** `arrange(library, members, add)` gives `emit(round)`, and `finish()` to end every loop. */
const crowd = (title, arrange) => ({
  title,
  count: 1000 * EACH,
  scales: true,
  jobs: {
    async [OURS]() {
      const library = await emitloop();
      return async (count) => {
        const total = new Total();
        const members = Array.from({ length: count / EACH }, (_, member) => member);
        const { emit, finish } = arrange(library, members, (value) => void (total.sum += value));
        for (let round = 0; round < EACH; round++) await turn(emit(round));
        await finish();
        return total.sum;
      };
    },
  },
});

/** A crowd with one member for each number that `job(library, numbers, add)` must add. */
const oneEach = (title, job) => ({
  title,
  count: 10_000,
  scales: true,
  jobs: {
    async [OURS]() {
      const library = await emitloop();
      return async (count) => {
        const total = new Total();
        const numbers = Array.from({ length: count }, (_, n) => n);
        await job(library, numbers, (value) => void (total.sum += value));
        return total.sum;
      };
    },
  },
});

/** Queues every number with a priority of its own, in a scattered order, and then runs them all. */
const prioritized = (title, key) => ({
  ...oneEach(title, async ({ Pool }, numbers, add) => {
    const pool = new Pool(add, { concurrency: 16, maxQueued: Infinity, key });
    pool.pause();
    for (const n of numbers) void pool.add(n, { priority: (n * 7919) % numbers.length });
    pool.resume();
    await pool.close();
  }),
  count: 20_000,
});

/** A flow for each number, with a signal of its own. Each has three events left to read. */
const endedSources = (iterate, numbers) =>
  numbers.map((n) => {
    const emitter = new EventEmitter();
    const flow = iterate(emitter, 'data', { doneOn: 'end', signal: new AbortController().signal });
    for (const value of [0, 0, n]) emitter.emit('data', value);
    emitter.emit('end');
    return flow;
  });

export const crowds = {
  sources: crowd('a merge of 1,000 sources', ({ iterate, merge }, members, add) => {
    const emitters = members.map(() => new EventEmitter());
    const merged = merge(...emitters.map((emitter) => iterate(emitter, 'data')));
    const done = merged.match({ data: add });
    return {
      emit: (round) => emitters.forEach((emitter, at) => emitter.emit('data', at * EACH + round)),
      finish: () => (merged.close(), done),
    };
  }),
  shared: crowd('a share with 1,000 loops', ({ from, iterate, share }, members, add) => {
    const emitter = new EventEmitter();
    const shared = share(iterate(emitter, 'data', { doneOn: 'end' }));
    const done = members.map((at) =>
      from(shared).match({ data: (round) => add(at * EACH + round) }),
    );
    return {
      emit: (round) => emitter.emit('data', round),
      finish: () => (emitter.emit('end'), Promise.all(done)),
    };
  }),
  topics: crowd('1,000 loops on one emitter', ({ iterate }, members, add) => {
    const emitter = new EventEmitter();
    const names = members.map((at) => `topic ${at}`);
    const flows = names.map((name) => iterate(emitter, name));
    const done = flows.map((flow) => flow.forEach(({ args }) => add(args[0])));
    return {
      emit: (round) => names.forEach((name, at) => emitter.emit(name, at * EACH + round)),
      finish: () => (flows.forEach((flow) => flow.close()), Promise.all(done)),
    };
  }),
  signals: {
    ...oneEach('a merge of 1,000 ended sources with signals', ({ iterate, merge }, numbers, add) =>
      merge(...endedSources(iterate, numbers)).match({ data: add }),
    ),
    count: 1000,
  },
  signalsInTurn: {
    ...oneEach(
      'a concat of 1,000 ended sources with signals',
      ({ concat, iterate }, numbers, add) =>
        concat(...endedSources(iterate, numbers)).match({ data: add }),
    ),
    count: 1000,
  },
  closing: oneEach(
    'a loop that closes on a share of 10,000 jobs',
    async (library, numbers, add) => {
      const { from, iterate, mapConcurrent, share } = library;
      const emitter = new EventEmitter();
      const options = { concurrency: numbers.length / 2, ordered: false };
      const shared = share(
        mapConcurrent(iterate(emitter, 'data'), async ({ args }) => args[0], options),
      );
      const [stays, closes] = [from(shared), from(shared)];
      for (const n of numbers) emitter.emit('data', n);
      closes.close();
      await closes.forEach(add);
      await stays.return();
    },
  ),
  deep: {
    ...oneEach('1,000 items through a chain of 100 maps', async ({ iterate }, numbers, add) => {
      // Each stage stands for 1,000 of the numbers, so the time is that of one item in one stage.
      const emitter = new EventEmitter();
      let flow = iterate(emitter, 'data', { doneOn: 'end' }).payloads();
      for (let left = numbers.length / 1000; left > 0; left--) flow = flow.map((n) => n + 1);
      for (let n = 0; n < 1000; n++) emitter.emit('data', 0);
      emitter.emit('end');
      let steps = 0;
      for await (const n of flow) steps += n;
      add((steps * (steps - 1)) / 2);
    }),
    count: 100_000,
  },
  wide: oneEach('flatMapConcurrent, 10,000 at once', ({ flatMapConcurrent }, numbers, add) => {
    const options = { concurrency: numbers.length, maxUnread: numbers.length, ordered: false };
    // The reader is the slower side, so every inner iterable comes to wait for room.
    return flatMapConcurrent(numbers, (n) => [0, 0, 0, 0, 0, n], options).forEach(async (value) => {
      for (let step = 0; step < 4; step++) await undefined;
      add(value);
    });
  }),
  priorities: prioritized('20,000 priorities in a Pool'),
  keyedPriorities: prioritized('20,000 priorities on 1,000 keys', (n) => n % 1000),
  listeners: oneEach('10,000 listeners on a Pool', async ({ Pool }, numbers, add) => {
    const pool = new Pool((item) => item, { concurrency: 1 });
    const listeners = numbers.map((n) => () => add(n));
    for (const listener of listeners) pool.on('success', listener);
    await pool.add('heard');
    await pool.onIdle();
    for (const listener of listeners) pool.off('success', listener);
    await pool.add('unheard');
    await pool.close();
  }),
};
