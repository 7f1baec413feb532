// Stores and Observables, read with `from`. A row gives the source, `set(n)`, and `end()` if it has one.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { from } from '../../dist/index.js';
import { spyOn } from './spy.js';

const require = createRequire(import.meta.url);
const boom = new Error('boom');

/** A row for a library that hands an observer to whoever makes an Observable. */
function observing(make) {
  let observer;
  const source = make((given) => ((observer = given), () => (observer = undefined)));
  return {
    source,
    first: [],
    isListening: () => observer !== undefined,
    set: (n) => observer?.next(n),
    end: () => observer.complete(),
    fail: () => observer.error(boom),
  };
}

const rows = {
  async 'svelte, writable'() {
    let isListening = false;
    const start = () => ((isListening = true), () => (isListening = false));
    const source = (await import('svelte/store')).writable(0, start);
    return { source, first: [0], set: source.set, isListening: () => isListening };
  },
  async 'svelte, derived'() {
    const row = await rows['svelte, writable']();
    return { ...row, source: (await import('svelte/store')).derived(row.source, (n) => n) };
  },
  async nanostores() {
    const source = (await import('nanostores')).atom(0);
    return { source, first: [0], set: source.set, isListening: () => source.lc > 0 };
  },
  zustand() {
    const source = require('zustand/vanilla').createStore(() => 0);
    return { source, first: [], set: source.setState };
  },
  '@preact/signals-core'() {
    let isListening = false;
    const source = require('@preact/signals-core').signal(0, {
      watched: () => (isListening = true),
      unwatched: () => (isListening = false),
    });
    return { source, first: [0], set: (n) => (source.value = n), isListening: () => isListening };
  },
  redux() {
    const source = require('redux').legacy_createStore((_, { n = 0 }) => n);
    return { source, first: [0], set: (n) => source.dispatch({ type: 'set', n }) };
  },
  effector() {
    const { createEvent, restore } = require('effector');
    const set = createEvent();
    return { source: restore(set, 0), first: [0], set };
  },
  rxjs: () => observing((start) => new (require('rxjs').Observable)(start)),
  'rxjs, behind a facade'() {
    const row = rows.rxjs();
    return { ...row, source: { subscribe: (observer) => row.source.subscribe(observer) } };
  },
  'zen-observable': () => observing((start) => new (require('zen-observable'))(start)),
  xstream: () =>
    observing((start) => {
      let stop;
      const producer = { start: (listener) => (stop = start(listener)), stop: () => stop() };
      return require('xstream').default.create(producer);
    }),
  kefir: () =>
    observing((start) =>
      require('kefir').stream(({ value, error, end }) =>
        start({ next: value, error, complete: end }),
      ),
    ),
};

for (const [library, make] of Object.entries(rows)) {
  const canEnd = 'end' in (await make());
  describe(library, () => {
    test('gives its values, gets only the calls that it is owed, and is let go', async () => {
      const { source, first, set, isListening } = await make();
      const { spy, assertOnly } = spyOn(source);
      const flow = from(spy);
      await sleep(1);
      if (isListening) assert.equal(isListening(), true);
      set(1);
      set(2);
      assert.deepEqual(await flow.take(first.length + 2).toArray(), [...first, 1, 2]);
      await sleep(5);
      set(3);
      if (isListening) assert.equal(isListening(), false);
      assertOnly(['subscribe', '@@observable', Symbol.observable]);
    });

    if (!canEnd) return;
    test('ends and fails the loop', async () => {
      const [ending, failing] = [await make(), await make()];
      const [ended, failed] = [ending, failing].map(({ source }) => from(source).toArray());
      await sleep(1);
      ending.set(1);
      ending.end();
      failing.fail();
      await assert.rejects(failed, boom);
      assert.deepEqual(await ended, [1]);
    });
  });
}
