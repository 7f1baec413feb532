import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  flatMapConcurrent,
  from,
  mapConcurrent,
  merge,
  share,
  subscribe,
  type Flow,
} from '../../src/index.js';
import { range } from '../support/loops.js';
import { turn } from '../support/time.js';

type Lift = <Result>(
  callback: (n: number, index: number) => Result,
) => (n: number, index: number) => Result;
type Step = [
  onFlow: (flow: Flow<number>, k: number, lift: Lift) => Flow<number>,
  onArray: (list: number[], k: number) => number[],
];

const sum = (list: number[]) => list.reduce((a, b) => a + b, 0);
const copies = (n: number, k: number) => range((n + k) % 3).map((copy) => n + copy);

const steps: Record<string, Step> = {
  map: [(f, k, lift) => f.map(lift((n, i) => n * k + i)), (a, k) => a.map((n, i) => n * k + i)],
  filter: [
    (f, k, lift) => f.filter(lift((n, i) => (n + i + k) % 3)),
    (a, k) => a.filter((n, i) => (n + i + k) % 3),
  ],
  take: [(f, k) => f.take(k * 3), (a, k) => a.slice(0, k * 3)],
  drop: [(f, k) => f.drop(k), (a, k) => a.slice(k)],
  takeWhile: [
    (f, k, lift) => f.takeWhile(lift((n) => n % 17 !== k)),
    (a, k) => a.filter((_, i) => a.slice(0, i + 1).every((n) => n % 17 !== k)),
  ],
  flatMap: [
    (f, k, lift) => f.flatMap(lift((n) => copies(n, k))),
    (a, k) => a.flatMap((n) => copies(n, k)),
  ],
  batch: [
    (f, k) => f.batch({ size: k + 1, within: k % 2 ? 1e6 : undefined }).map(sum),
    (a, k) => a.flatMap((_, i) => (i % (k + 1) ? [] : sum(a.slice(i, i + k + 1)))),
  ],
  through: [
    (f, k, lift) =>
      f.through(async function* (items) {
        for await (const n of items) yield* await lift(() => copies(n, k))(n, 0);
      }),
    (a, k) => a.flatMap((n) => copies(n, k)),
  ],
  merge: [(f) => merge([], f), (a) => a],
  share: [(f, k) => from(share(f, { highWaterMark: k + 1 })), (a) => a],
  mapConcurrent: [
    (f, k, lift) => mapConcurrent(f, (n) => lift(() => n + 1)(n, 0), { concurrency: k + 1 }),
    (a) => a.map((n) => n + 1),
  ],
  flatMapConcurrent: [
    (f, k, lift) =>
      flatMapConcurrent(f, (n) => lift(() => copies(n, k))(n, 0), { concurrency: k + 1 }),
    (a, k) => a.flatMap((n) => copies(n, k)),
  ],
};

/** A callback as it is, as an async function, or as one that is slow for some items. */
const lifts = [
  (callback) => callback,
  (callback) => async (n, index) => callback(n, index),
  (callback) => (n, index) => (n % 4 ? callback(n, index) : turn(callback(n, index))),
] as Lift[];

/** Makes the reads two at a time, and gives the items of those that were not withdrawn first. */
async function readImpatiently(flow: Flow<number>, patiences: number[]) {
  const reads = [];
  for (const patience of patiences) {
    const aborter = new AbortController();
    reads.push(
      flow.read({ signal: aborter.signal }).then(
        (item) => [item],
        () => [],
      ),
    );
    const withdrawn = range(patience)
      .reduce((wait) => wait.then(), patience % 4 ? Promise.resolve() : turn())
      .then(() => aborter.abort());
    if (reads.length % 2 === 0) await withdrawn;
  }
  return (await Promise.all(reads)).flat();
}

test('a random chain of operators gives what the same chain gives on an array, though reads are withdrawn', async () => {
  const link = fc.tuple(fc.constantFrom(...Object.keys(steps)), fc.nat(4), fc.nat(2));
  const input = fc.array(fc.nat(99), { maxLength: 25, size: 'max' });
  const property = fc.asyncProperty(
    input,
    fc.array(link, { maxLength: 6 }),
    // After how many microtasks each of the first reads is withdrawn.
    fc.array(fc.nat(12), { maxLength: 20 }),
    async (list, chain, patiences) => {
      let cleanups = 0;
      let flow = subscribe<number>(({ push, close }) => {
        void (async () => {
          for (const n of list) push(n % 5 ? n : await turn(n));
          close();
        })();
        return () => cleanups++;
      });
      let expected = list;
      for (const [name, k, lift] of chain) {
        flow = steps[name][0](flow, k, lifts[lift]);
        expected = steps[name][1](expected, k);
      }
      const first = await readImpatiently(flow, patiences);
      expect([[...first, ...(await flow.toArray())], cleanups]).toEqual([expected, 1]);
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 2000 });
});
