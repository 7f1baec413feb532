// The rule for when code runs, where test/rules.test.ts cannot say it for every operator at once.
import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { Subject } from 'rxjs';
import { expect, test } from 'vitest';
import { from, iterate, merge, Pool, share } from '../../src/index.js';
import { drainArgs, explode, range } from '../support/loops.js';
import { never, sleep, turn } from '../support/time.js';

const context = new AsyncLocalStorage();

test.each(['forEach', 'some', 'find', 'match'])(
  "%s calls back in the reader's context",
  async (method) => {
    const door = new EventEmitter();
    const seen = [];
    const see = async () => void seen.push(context.getStore());
    const flow = iterate(door, 'x', { doneOn: 'end' });
    const done = context.run('reader', () => flow[method](method === 'match' ? { x: see } : see));
    for (const name of ['x', 'x', 'end']) {
      await turn();
      context.run('emitter', () => door.emit(name));
    }
    await done;
    expect(seen).toEqual(['reader', 'reader']);
  },
);

test('each loop on a share has its own context', async () => {
  const door = new EventEmitter();
  const shared = share(iterate(door, 'x'));
  const read = (name) =>
    context.run(name, () =>
      from(shared)
        .map(() => context.getStore())
        .take(1)
        .toArray(),
    );
  const loops = [read('first'), read('second')];
  await turn();
  context.run('emitter', () => door.emit('x'));
  expect(await Promise.all(loops)).toEqual([['first'], ['second']]);
});

test.each([
  ['queued', {}],
  ['waiting to be accepted', { maxQueued: 0 }],
  ['waiting for its key', { concurrency: 3, key: () => 'same' }],
  ['held by the rate', { rate: { limit: 1, interval: 2 } }],
  ['timed out', { timeout: 2 }],
])("a pool runs every attempt at an item that was %s in its add's context", async (_, options) => {
  const seen = [];
  const worker = async (user) => {
    const isRetry = seen.some(([earlier]) => earlier === user);
    seen.push([user, context.getStore()]);
    if (!isRetry) await ('timeout' in options ? never() : sleep(1).then(explode));
  };
  const pool = new Pool(worker, { concurrency: 1, retries: 1, ...options });
  const users = ['a', 'b', 'c'];
  await Promise.all(users.map((user) => context.run(user, () => pool.add(user))));
  await pool.close();
  expect(seen).toEqual(
    users.flatMap((user) => [
      [user, user],
      [user, user],
    ]),
  );
});

test.each([
  ['an emitter', (flow) => flow],
  ['an async operator', (flow) => flow.map(async (item) => item)],
])('merge hears %s that wakes while another source has a backlog', async (_, wrap) => {
  const [busy, quiet] = [new EventEmitter(), new EventEmitter()];
  let count = 0;
  let heardAt;
  const done = merge(
    iterate(busy, 'a', { doneOn: 'end' }),
    wrap(iterate(quiet, 'b', { doneOn: 'b' })),
  ).match({
    a: () => void (++count === 10 && quiet.emit('b')),
    b: () => void (heardAt = count),
  });
  range(10_000).forEach(() => busy.emit('a'));
  busy.emit('end');
  await done;
  expect(heardAt).toBeLessThan(100);
});

test.each(['starts', 'closes'])(
  'a callback before a share that %s a loop is not entered again',
  async (how) => {
    const door = new EventEmitter();
    const shared = share(
      iterate(door, 'x', { doneOn: 'end' }).map(async (item) => {
        if (item.args[0] === 1) void (how === 'starts' ? from(shared).toArray() : other.close());
        return item;
      }),
    );
    const [all, other] = [drainArgs(shared), from(shared)];
    for (const n of [1, 2, 3]) door.emit('x', n);
    door.emit('end');
    expect(await all).toEqual({ items: [1, 2, 3] });
  },
);

test('a hot Observable under share is live', async () => {
  const subject = new Subject();
  const shared = share(subject, { maxBuffered: 1, overflow: 'drop-oldest' });
  await turn();
  subject.next('old');
  await turn();
  const [quick, slow] = [from(shared).toArray(), from(shared)];
  for (const n of range(100)) subject.next(n);
  subject.complete();
  expect([await quick, await slow.toArray()]).toEqual([range(100), [99]]);
});
