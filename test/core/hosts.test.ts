// The library where the host lacks what Node 20.16 has.
import { AsyncLocalStorage } from 'node:async_hooks';
import { afterEach, expect, test, vi } from 'vitest';
import { range } from '../support/loops.js';

afterEach(() => void vi.unstubAllGlobals());

/** Loads the library anew, with no built-in modules to ask for. */
async function loadAnew() {
  vi.resetModules();
  const asking = vi.spyOn(process, 'getBuiltinModule').mockReturnValue(undefined);
  const library = await import('../../src/index.js');
  asking.mockRestore();
  return library;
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
