// Programs for each kind of fake timers. `advance(ms)` moves the fake clock, and nothing else runs it.
const assert = require('node:assert/strict');
const { EventEmitter } = require('node:events');
const { from, iterate, mapConcurrent, merge, once, Pool, share } = require('../../dist/index.cjs');

/** Lets promises settle without any timer. */
async function settle() {
  for (let hops = 0; hops < 100; hops++) await undefined;
}

/** Checks that `promise` settles when `ms` have passed, and no sooner. */
async function after(ms, advance, promise) {
  const outcomes = [];
  const keep = (outcome) => outcomes.push(outcome);
  promise.then(keep, keep);
  for (const step of [ms - 1, 1]) {
    await settle();
    assert.deepEqual(outcomes, []);
    advance(step);
  }
  await settle();
  assert.equal(outcomes.length, 1);
  return outcomes[0];
}

module.exports = {
  async 'code with no timer in it finishes'() {
    const door = new EventEmitter();
    const events = iterate(door, 'x', { doneOn: 'end', yieldEvery: 1 }).map(({ args }) => args[0]);
    const all = mapConcurrent(merge(share(events)), (n) => n * 2, { concurrency: 2 }).toArray();
    const pool = new Pool(String, { concurrency: 1 });
    for (const n of [1, 2, 3]) await pool.add(door.emit('x', n));
    door.emit('end');
    await pool.close();
    assert.deepEqual(await all, [2, 4, 6]);
  },

  async 'a timeout fires when the clock has been advanced by that much'(advance) {
    const door = new EventEmitter();
    const never = () => new Promise(() => {});
    for (const wait of [
      () => once(door, 'x', { timeout: 5000 }),
      () => iterate(door, 'x', { firstEventTimeout: 5000 }).next(),
      () => mapConcurrent([1], never, { concurrency: 1, timeout: 5000 }).next(),
    ]) {
      assert.equal((await after(5000, advance, wait())).name, 'TimeoutError');
    }
  },

  async 'debounce, batch and rate go by the fake clock'(advance) {
    const door = new EventEmitter();
    for (const delay of [
      (flow) => flow.debounce(300),
      (flow) => flow.batch({ size: 9, within: 300 }),
    ]) {
      const first = delay(iterate(door, 'x')).take(1).toArray();
      door.emit('x');
      assert.equal((await after(300, advance, first)).length, 1);
    }
    const rate = { limit: 1, interval: 700 };
    const both = mapConcurrent(from([1, 2]), String, { concurrency: 2, rate }).toArray();
    assert.deepEqual(await after(700, advance, both), ['1', '2']);
  },
};
