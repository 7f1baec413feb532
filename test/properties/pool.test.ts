import { getEventListeners } from 'node:events';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { ClosedError, Pool } from '../../src/index.js';
import { range } from '../support/loops.js';

afterEach(() => void vi.useRealTimers());

const INTERVAL = 10;
const weighted = (weights) =>
  fc.oneof(
    ...Object.entries<number>(weights).map(([name, weight]) => ({
      weight,
      arbitrary: fc.constant(name),
    })),
  );

const plan = fc.record({
  steps: fc.array(
    fc.record({
      action: weighted({
        ...{ run: 60, add: 30, succeed: 36, fail: 24, abort: 12, tick: 16 },
        ...{ pause: 4, resume: 10, resize: 4, close: 1, stop: 1 },
      }),
      priority: fc.constantFrom(undefined, 0, 0, 1, 1, 2.5, -1, Infinity),
      key: fc.nat(4),
      // Several calls share each signal, and those with the last number have none.
      pick: fc.nat(4),
    }),
    { minLength: 10, maxLength: 60, size: 'max' },
  ),
  concurrency: fc.integer({ min: 1, max: 3 }),
  maxQueued: fc.constantFrom(0, 1, 3, Infinity),
  retries: fc.nat(1),
  limit: fc.constantFrom(Infinity, Infinity, 2),
  isKeyed: fc.boolean(),
  hasListener: fc.boolean(),
});

/** The rules of a pool, on plain arrays. `seen` is what a user can observe. */
function newModel({ concurrency, maxQueued, retries, limit, isKeyed, hasListener }) {
  const seen = { attempts: [], outcomes: {}, aborted: [], failures: [], closed: undefined };
  const lists = { waiting: [], queued: [], running: [], due: [] };
  const unhandled = [];
  let [accepted, startsLeft, isPaused, isClosed, isClosing] = [0, limit, false, false, false];

  const move = (job, to?) => {
    for (const name in lists) lists[name] = lists[name].filter((other) => other !== job);
    if (to) lists[to].push(job);
  };
  const tell = (job, outcome) => (seen.outcomes[job.id] ??= outcome);
  const isFree = (job, others) => !isKeyed || others.every(({ key }) => key !== job.key);
  const firstOf = (jobs, others = []) =>
    jobs
      .filter((job, at) => isFree(job, [...others, ...jobs.slice(0, at)]))
      .reduce((best, job) => (!best || job.priority > best.priority ? job : best), undefined);
  const accept = (job) => {
    move(job, 'queued');
    job.index = accepted++;
    if (job.method === 'add') tell(job, 'accepted');
  };
  const start = (job) => {
    move(job, 'running');
    startsLeft--;
    seen.attempts.push([job.id, job.index]);
  };
  const drop = (job, outcome) => {
    if (lists.running.includes(job)) seen.aborted.push(job.id);
    move(job);
    tell(job, outcome);
  };

  function advance() {
    const { waiting, queued, running, due } = lists;
    const [caller, next] = [firstOf(waiting), firstOf(queued, [...running, ...due])];
    const outranks =
      caller && isFree(caller, [...queued, ...running]) && !(next?.priority >= caller.priority);
    if (caller && queued.length < maxQueued) accept(caller);
    else if (isPaused || startsLeft === 0) return false;
    else if (due.length > 0) start(due[0]);
    else if (running.length >= concurrency) return false;
    else if (outranks) accept(caller);
    else if (next) start(next);
    else return false;
    return true;
  }

  const refuseMore = () => {
    isClosed = true;
    for (const job of lists.waiting) drop(job, 'closed');
  };
  const actions = {
    submit: (job) => (isClosed ? tell(job, 'closed') : move({ ...job, failures: 0 }, 'waiting')),
    succeed: (job) => (move(job), tell(job, `value ${job.id}`)),
    fail(job) {
      if (job.failures++ < retries) return move(job, 'due');
      move(job);
      tell(job, `error ${job.id}`);
      if (hasListener) seen.failures.push(`error ${job.id}`);
      else if (job.method === 'add') unhandled.push(`error ${job.id}`);
    },
    abort(pick) {
      for (const job of Object.values(lists).flat()) {
        if (job.pick === pick && !seen.outcomes[job.id]) drop(job, 'aborted');
      }
    },
    tick: () => (startsLeft = limit),
    pause: () => (isPaused = true),
    resume: () => (isPaused = false),
    resize: (size) => (concurrency = size),
    close: () => ((isClosing = true), refuseMore()),
    stop() {
      refuseMore();
      for (const job of Object.values(lists).flat()) drop(job, 'closed');
    },
  };
  const isIdle = () => lists.queued.length + lists.running.length + lists.due.length === 0;
  return {
    lists,
    play(action, argument) {
      actions[action](argument);
      while (advance());
      if (isClosing && isIdle()) seen.closed = unhandled;
      seen.aborted.sort();
      return { ...seen, queued: lists.queued.length, isIdle: isIdle() };
    },
  };
}

// Vitest fails the run on any unhandled rejection.
test('a pool starts items and settles its callers exactly as a model does', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const property = fc.asyncProperty(plan, async ({ steps, ...options }) => {
    const { concurrency, maxQueued, retries, limit, isKeyed, hasListener } = options;
    const model = newModel(options);
    const seen = { attempts: [], outcomes: {}, aborted: [], failures: [], closed: undefined };
    const workers = new Map();
    const aborters = range(4).map(() => new AbortController());
    const signals = aborters.map(({ signal }) => signal);
    const pool = new Pool<{ id: number; key: number }>(
      ({ id }, { index, signal }) =>
        new Promise((succeed, fail) => {
          seen.attempts.push([id, index]);
          workers.set(id, { succeed, fail });
          signal.onabort = () => seen.aborted.push(id);
        }),
      {
        ...{ concurrency, maxQueued, retries },
        rate: limit < Infinity ? { limit, interval: INTERVAL } : undefined,
        key: isKeyed ? ({ key }) => key : undefined,
      },
    );
    if (hasListener) pool.on('failure', (error) => seen.failures.push(error));

    const ending = [{ action: 'stop' }, { action: 'close' }] as typeof steps;
    for (const [id, { action, priority, key, pick }] of [...steps, ...ending].entries()) {
      let move: [string, unknown?] = [action];
      if (action === 'add' || action === 'run') {
        move = ['submit', { id, key, pick, method: action, priority: priority ?? 0 }];
        pool[action]({ id, key }, { priority, signal: aborters[pick]?.signal }).then(
          (value) => (seen.outcomes[id] = value ?? 'accepted'),
          (error) => (seen.outcomes[id] = error instanceof ClosedError ? 'closed' : error),
        );
      } else if (action === 'succeed' || action === 'fail') {
        const job = model.lists.running[pick % model.lists.running.length];
        if (!job) continue;
        move = [action, job];
        workers.get(job.id)[action](`${action === 'fail' ? 'error' : 'value'} ${job.id}`);
      } else if (action === 'abort') {
        move = [action, pick % 4];
        aborters[pick % 4].abort('aborted');
        signals.push((aborters[pick % 4] = new AbortController()).signal);
      } else if (action === 'resize') {
        move = [action, (pool.concurrency = (pick % 3) + 1)];
      } else if (action === 'close') {
        pool.close().then(
          () => (seen.closed = []),
          ({ errors }) => (seen.closed = errors),
        );
      } else if (action !== 'tick') {
        pool[action]();
      }
      await vi.advanceTimersByTimeAsync(action === 'tick' ? INTERVAL : 0);
      seen.aborted.sort();
      expect({ ...seen, queued: pool.queued, isIdle: pool.isIdle }).toEqual(model.play(...move));
      if (pool.isIdle && model.lists.waiting.length === 0) expect(vi.getTimerCount()).toBe(0);
    }
    expect(signals.flatMap((signal) => getEventListeners(signal, 'abort'))).toEqual([]);
  });
  await fc.assert(property, { seed: 6, numRuns: 600 });
});
