// The library where the host lacks what Node 20.16 has.
import { AsyncLocalStorage } from 'node:async_hooks';
import { afterEach, expect, test, vi } from 'vitest';
import { explode, range } from '../support/loops.js';
import { runModule } from '../support/process.js';

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

/** Loads the library anew, with no built-in modules to ask for, or with these answers. */
function loadAnew(answer = () => undefined) {
  vi.resetModules();
  vi.spyOn(process, 'getBuiltinModule').mockImplementation(answer);
  return import('../../src/index.js');
}

test('on an older Node, a pool still keeps contexts apart', async () => {
  const { Pool } = await loadAnew();
  const context = new AsyncLocalStorage();
  const seen = [];
  const pool = new Pool(async () => seen.push(context.getStore()), { concurrency: 1 });
  for (const user of 'abc') void context.run(user, () => pool.add(user));
  await pool.close();
  expect(seen).toEqual(['a', 'b', 'c']);
});

test.each([
  ['at once', (pool) => pool.close()],
  ['after an await', async (pool) => void (await null, await pool.close())],
])('with no async context, a listener may still close its pool %s', async (_, close) => {
  const { Pool } = await loadAnew();
  const pool = new Pool(String, { concurrency: 1 }).on('success', () => close(pool));
  pool.on('idle', () => new Promise((resolve) => setTimeout(resolve, 5)).then(explode));
  await pool.add(1);
  await pool.onIdle();
  await expect(pool.close()).rejects.toThrow('1 of the items failed');
});

test('with no setImmediate, as in a browser, a long synchronous source still yields', async () => {
  const { from, Pool, share } = await loadAnew();
  vi.stubGlobal('setImmediate', undefined);
  const seen = [];
  const pool = new Pool(async (item) => seen.push(item), { concurrency: 1 });
  await from(share(range(3000)))
    .debounce(1000)
    .forEach((last) => Promise.all([pool.add(0), pool.add(last)]));
  await pool.close();
  expect(seen).toEqual([0, 2999]);
});

test.each([
  ['throws', explode],
  [
    'gives stubs that throw',
    () => ({
      AsyncResource: class {
        runInAsyncScope = explode;
      },
      AsyncLocalStorage: explode,
      scheduler: { yield: explode },
    }),
  ],
  ['gives a stub that rejects', () => ({ scheduler: { yield: async () => explode() } })],
])('a host that %s when it is asked for a module counts as having none', async (_, answer) => {
  const { Pool, subscribe } = await loadAnew(answer);
  vi.stubGlobal('setImmediate', explode);
  const seen = [];
  const pool = new Pool(async (item) => seen.push(item), { concurrency: 1 });
  const numbers = subscribe(({ push }) => range(3).forEach(push), { yieldEvery: 1 });
  await numbers.take(3).forEach((n) => void pool.add(n));
  await pool.close();
  expect(seen).toEqual([0, 1, 2]);
});

test('with no Symbol.asyncIterator, loops go by the key that Babel uses', async () => {
  const output = await runModule(`
    const Real = Symbol;
    globalThis.Symbol = Object.assign((name) => Real(name), { ...Real, for: Real.for, iterator: Real.iterator, toStringTag: Real.toStringTag, hasInstance: Real.hasInstance });
    const { Channel, from, share } = await import('emitloop');
    for (const each of [from([]), share([]), new Channel()]) console.log(typeof each['@@asyncIterator']);
    const compiled = { '@@asyncIterator': () => ({ next: async () => ({ value: 'item' }) }) };
    console.log(String(await from(compiled).take(2).toArray()));`);
  expect(output).toBe('function\nfunction\nfunction\nitem,item\n');
});

test('on Workers, where only an import shows the async context, a pool keeps contexts apart', async () => {
  const { Pool } = await loadAnew();
  const context = new AsyncLocalStorage();
  const seen = [];
  const pool = new Pool(async () => seen.push(context.getStore()), { concurrency: 1 });
  vi.stubGlobal('navigator', { userAgent: 'Cloudflare-Workers' });
  vi.stubGlobal('process', undefined);
  for (const user of 'abc') void context.run(user, () => pool.add(user));
  vi.unstubAllGlobals();
  await pool.close();
  expect(seen).toEqual(['a', 'b', 'c']);
});

test('with no performance, a time limit still runs out', async () => {
  const { once } = await loadAnew();
  vi.stubGlobal('performance', undefined);
  const wait = once(new EventTarget(), 'never', { timeout: 1 });
  await expect(wait).rejects.toMatchObject({ name: 'TimeoutError' });
});

test.each([
  ['no AbortSignal', () => vi.stubGlobal('AbortSignal', undefined)],
  [
    'an AbortSignal.any that throws',
    () => vi.spyOn(AbortSignal, 'any').mockImplementation(explode),
  ],
])('with %s, an abort still ends a loop', async (_, arrange) => {
  const { iterate } = await loadAnew();
  const aborter = new AbortController();
  arrange();
  const read = iterate(new EventTarget(), 'never', { signal: aborter.signal }).next();
  aborter.abort('enough');
  await expect(read).rejects.toBe('enough');
});

test('with no AggregateError, as on an older Hermes, a pool still reports its failures', async () => {
  const { Pool } = await loadAnew();
  vi.stubGlobal('AggregateError', undefined);
  const pool = new Pool((item) => Promise.reject(item), { concurrency: 1 });
  await pool.add('broken');
  await expect(pool.close()).rejects.toMatchObject({ name: 'AggregateError', errors: ['broken'] });
});

test('in a page, a turn needs no timer', async () => {
  const { from } = await loadAnew();
  vi.stubGlobal('setImmediate', undefined).stubGlobal('document', {});
  const stopped = Object.assign(vi.fn(), { clock: { now: 0 } });
  vi.stubGlobal('setTimeout', stopped);
  const all = from(range(60_000)).takeUntil(new AbortController().signal).toArray();
  expect(await all).toHaveLength(60_000);
});

test('an AggregateError that throws does not replace the failures', async () => {
  const { mapConcurrent } = await loadAnew();
  vi.stubGlobal('AggregateError', explode);
  const all = mapConcurrent([1], explode, { concurrency: 1, errors: 'aggregate' }).toArray();
  await expect(all).rejects.toMatchObject({
    name: 'AggregateError',
    errors: [{ message: 'boom' }],
  });
});

test('with no help from Node, an abort is heard though an earlier listener stops it', async () => {
  const { iterate } = await loadAnew();
  const aborter = new AbortController();
  aborter.signal.addEventListener('abort', (event) => event.stopImmediatePropagation());
  const read = iterate(new EventTarget(), 'never', { signal: aborter.signal }).next();
  aborter.abort('enough');
  await expect(read).rejects.toBe('enough');
});
