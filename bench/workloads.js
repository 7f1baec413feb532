import { EventEmitter, on, once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import {
  emitloop,
  light,
  loops as allLoops,
  mappers,
  ourLoop,
  ourWait,
  waits as allWaits,
} from './contenders.js';
import { crowds } from './crowds.js';
import { FLOOR, inBursts, listen, OURS, sumOf, Total, withEach } from './jobs.js';
import { linesFile } from './lines-file.js';
import { callers, chains, pools, workers } from './pipelines.js';
import { shapesOn } from './shapes.js';

const plainLoop = ({ open, valueOf }, size, names) =>
  inBursts((emitter) => sumOf(open(emitter, names), valueOf), size, names);

/** Our loop with `finish` applied to it, beside the plain loop of `events.on`. */
const besideEventsOn = (finish) => ({
  ...withEach(allLoops, ({ open }) => inBursts((emitter) => finish(open(emitter))), [OURS]),
  ...withEach(allLoops, plainLoop, ['events.on']),
});

/** Waits in turn on one emitter, each with the same options. */
const waitsInTurn = (waits, title, options) => ({
  title,
  count: 50_000,
  jobs: withEach(waits, ({ wait, valueOf }) => async (count) => {
    const emitter = new EventEmitter();
    const total = new Total();
    for (let n = 0; n < count; n++) {
      const result = wait(emitter, options);
      emitter.emit('data', n);
      total.sum += valueOf(await result);
    }
    return total.sum;
  }),
});

const NAMES = ['a', 'b', 'c'];
const lines = (count) => createInterface({ input: createReadStream(linesFile(count)) });

/** The workloads that both entries can run. */
function basicsOn(entry) {
  const loops = { ...allLoops, [OURS]: () => ourLoop(entry) };
  const waits = { ...allWaits, [OURS]: () => ourWait(entry) };
  return {
    bursts: {
      title: 'bursts of 1,000 events a tick',
      count: 500_000,
      scales: true,
      jobs: { ...withEach(loops, plainLoop), [FLOOR]: () => inBursts(listen) },
    },
    waiting: {
      title: 'one event at a time, reader waiting',
      slow: ['for-emit-of'],
      count: 300_000,
      jobs: withEach(loops, ({ open, valueOf }) => (count) => {
        const emitter = new EventEmitter();
        const settled = Promise.resolve();
        let n = 0;
        const emit = () => (n < count ? emitter.emit('data', n++) : emitter.emit('end'));
        setImmediate(emit);
        return sumOf(open(emitter), (item) => (settled.then(emit), valueOf(item)));
      }),
    },
    backlog: {
      title: 'a backlog of 300,000, then drained',
      slow: ['p-event', 'event-iterator'],
      count: 300_000,
      jobs: withEach(loops, (loop) => plainLoop(loop, Infinity)),
    },
    short: {
      title: 'subscribe, one event, break',
      slow: ['events.on', 'it-pushable'],
      count: 50_000,
      // events.on takes tens of times as long as the others here.
      counts: { 'events.on': 2000 },
      jobs: withEach(loops, ({ open, valueOf }) => async (count) => {
        const emitter = new EventEmitter();
        let sum = 0;
        for (let n = 0; n < count; n++) {
          const iterator = open(emitter)[Symbol.asyncIterator]();
          const read = iterator.next();
          emitter.emit('data', n);
          sum += valueOf((await read).value);
          await iterator.return();
        }
        return sum;
      }),
    },
    once: waitsInTurn(waits, 'once'),
    onceWithSignal: waitsInTurn(waits, 'once, with a signal', {
      signal: new AbortController().signal,
    }),
    heap: {
      title: 'heap per unread event',
      slow: ['p-event', 'event-iterator'],
      count: 100_000,
      unit: 'bytes',
      against: 'events.on',
      jobs: withEach(loops, ({ open, valueOf }) => async (count, weigh) => {
        const emitter = new EventEmitter();
        const sum = sumOf(open(emitter), valueOf);
        weigh(() => {
          for (let n = 0; n < count; n++) emitter.emit('data', n);
        });
        emitter.emit('end');
        return sum;
      }),
    },
    ...shapesOn(entry),
  };
}

/** Each is named like `light:bursts`, and runs beside only its closest peer. */
const lightWorkloads = Object.fromEntries(
  Object.entries(basicsOn(light)).map(([name, { title, count, unit, jobs }]) => {
    const peer = name === 'short' ? 'event-iterator' : Object.keys(jobs)[1];
    const pair = { [OURS]: jobs[OURS], [peer]: jobs[peer] };
    return [`light:${name}`, { title: `light: ${title}`, count, unit, jobs: pair }];
  }),
);

/**
 * Each is compared with its best peer, or else with the one that it is `against`. Its `slow` peers
 * take several times as long as the best.
 */
export const workloads = {
  ...basicsOn(emitloop),
  ...lightWorkloads,
  payloads: {
    title: 'bursts through payloads',
    count: 500_000,
    jobs: besideEventsOn((flow) => sumOf(flow.payloads(), (value) => value)),
  },
  match: {
    title: 'bursts through match',
    count: 500_000,
    jobs: besideEventsOn(async (flow) => {
      const total = new Total();
      await flow.match({ data: (value) => void (total.sum += value) });
      return total.sum;
    }),
  },
  chain: {
    title: 'bursts through map, filter, map',
    count: 500_000,
    jobs: besideEventsOn((flow) =>
      sumOf(
        flow
          .map(({ args }) => args[0] + 1)
          .filter((value) => value > 0)
          .map((value) => value - 1),
        (value) => value,
      ),
    ),
  },
  concurrent: {
    title: 'ordered mapConcurrent, 16 at once',
    count: 100_000,
    scales: true,
    jobs: withEach(mappers, (map) => (count) => {
      async function* source() {
        for (let n = 0; n < count; n++) yield n;
      }
      return sumOf(
        map(source(), async (n) => n),
        (value) => value,
      );
    }),
  },
  operators: {
    title: 'map, filter, map, forEach',
    slow: ['IxJS', 'Readable helpers'],
    count: 500_000,
    counts: { IxJS: 50_000, 'Readable helpers': 20_000 },
    scales: true,
    jobs: withEach(chains, inBursts),
  },
  handlers: {
    title: 'match with an async handler',
    count: 300_000,
    jobs: {
      ...besideEventsOn(async (flow) => {
        const total = new Total();
        await flow.match({ data: async (value) => void (total.sum += value) });
        return total.sum;
      }),
      'events.on': () =>
        inBursts(async (emitter) => {
          const total = new Total();
          const handle = async (value) => void (total.sum += value);
          for await (const args of on(emitter, 'data', { close: ['end'] })) await handle(args[0]);
          return total.sum;
        }),
    },
  },
  unordered: {
    title: 'events into mapConcurrent, unordered',
    slow: ['p-queue', 'Readable helpers'],
    count: 200_000,
    counts: { 'Readable helpers': 20_000, 'p-queue': 20_000 },
    scales: true,
    jobs: withEach(workers, inBursts),
  },
  pool: {
    title: 'events into Pool.add',
    slow: ['p-queue'],
    count: 200_000,
    counts: { 'p-queue': 20_000 },
    scales: true,
    jobs: withEach(pools, inBursts),
  },
  poolRun: {
    title: 'events into Pool.run',
    count: 200_000,
    scales: true,
    jobs: withEach(callers, inBursts),
  },
  names: {
    title: 'bursts of three event names',
    count: 500_000,
    scales: true,
    jobs: {
      ...withEach(allLoops, (loop) => plainLoop(loop, 1000, NAMES), [
        OURS,
        'p-event',
        'event-iterator',
        'it-pushable',
      ]),
      [FLOOR]: () => inBursts((emitter) => listen(emitter, NAMES), 1000, NAMES),
    },
  },
  batch: {
    title: 'bursts through batch, 100 in each',
    count: 500_000,
    scales: true,
    jobs: besideEventsOn((flow) =>
      sumOf(flow.batch({ size: 100 }), (items) =>
        items.reduce((sum, { args }) => sum + args[0], 0),
      ),
    ),
  },
  lines: {
    title: 'the lines of a file, through readline',
    count: 500_000,
    scales: true,
    prepare: linesFile,
    jobs: {
      async [OURS]() {
        const { iterate } = await emitloop();
        return (count) => sumOf(iterate(lines(count), 'line'), ({ args }) => parseInt(args[0]));
      },
      "readline's iterator": () => (count) => sumOf(lines(count), (line) => parseInt(line)),
      [FLOOR]: () => async (count) => {
        let sum = 0;
        await once(
          lines(count).on('line', (line) => (sum += parseInt(line))),
          'close',
        );
        return sum;
      },
    },
  },
  ...crowds,
};
