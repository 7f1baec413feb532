// A chain is at most 1,200 flows deep, or 9,900 with inner ones.
// The built package runs alone, so that it has a usual stack.
import { expect, test, vi } from 'vitest';
import { runModule } from '../support/process.js';

vi.setConfig({ testTimeout: 90_000 });

const run = (build: string, way = 'close') =>
  runModule(`
    import { EventEmitter } from 'node:events';
    import { concat, from, iterate, mapConcurrent, merge, share } from 'emitloop';
    const door = new EventEmitter();
    let flow = iterate(door, 'x', { signal: new AbortController().signal });
    ${build}
    flow = flow.takeUntil(new Promise(() => {})).debounce(1);
    const read = flow.next().catch((error) => error);
    door.emit('x');
    const { value, message } = await read;
    await flow.ready.catch(() => {});
    await flow.${way}();
    console.log(value?.event ?? message, door.eventNames().length);`);

const REFUSAL = /^Flows are nested more than 1200 deep.* 0\n$/;

test.each([
  ['flow.map((item) => item)', 1198],
  ['flow.flatMap((item) => [item])', 1198],
  ['concat([], flow)', 1198],
  ['concat(flow, [])', 1198],
  ['merge(flow)', 1198],
  ['mapConcurrent(flow, (item) => item, { concurrency: 1 })', 1198],
  ['from(share(flow))', 299],
])('%s works up to the limit, and past it fails and lets go', async (stage, most) => {
  const chain = (length) => `for (let n = 0; n < ${length}; n++) flow = ${stage};`;
  expect(await run(chain(most))).toBe('x 0\n');
  expect(await run(chain(most), 'return')).toBe('x 0\n');
  expect(await run(chain(5000))).toMatch(REFUSAL);
});

test('so does a flow that nests itself as it is read', async () => {
  const nest = (depth) => `
    const live = flow;
    const page = (n) => concat([], n < ${depth} ? from([n + 1]).flatMap(page) : []);
    flow = concat(page(0), live);`;
  expect(await run(nest(590))).toBe('x 0\n');
  expect(await run(nest(5000))).toMatch(REFUSAL);
});

test.each(['return', 'close', 'abort', 'error'])(
  'a pager of 4,900 pages is read, and is released by %s on the last page',
  async (way) => {
    const output = await runModule(`
      import { EventEmitter } from 'node:events';
      import { concat, from, iterate } from 'emitloop';
      const [door, aborter] = [new EventEmitter(), new AbortController()];
      const page = (n) =>
        n > 4900
          ? concat(['last'], iterate(door, 'x'))
          : concat(n % 100 ? [] : [n], from([n + 1]).flatMap(page));
      const flow = from(page(1), { signal: aborter.signal });
      let count = 0;
      while ((await flow.read()) !== 'last') count++;
      const read = flow.next().then(({ done }) => done, String);
      const ways = { abort: () => aborter.abort('no'), error: () => door.emit('error', 'no') };
      await (ways.${way} ?? (() => flow.${way}()))();
      console.log(count, await read, door.eventNames().length);`);
    expect(output).toBe(`49 ${['abort', 'error'].includes(way) ? 'no' : true} 0\n`);
  },
);
