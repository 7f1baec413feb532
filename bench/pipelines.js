// The work around the loop. Each contender gives `async (emitter) => sum`, over `data` until `end`.
import { on, once } from 'node:events';
import { Readable } from 'node:stream';
import { emitloop } from './contenders.js';
import { Total } from './jobs.js';

const AT_ONCE = 16;
const [up, isPositive, down] = [(n) => n + 1, (n) => n > 0, (n) => n - 1];

/** Runs `pipeline(emitter, add)`, and gives the sum of what it added. */
const summing = (pipeline) => async (emitter) => {
  const total = new Total();
  await pipeline(emitter, (value) => void (total.sum += value));
  return total.sum;
};

const eventsOn = (emitter) => on(emitter, 'data', { close: ['end'] });

async function observe() {
  const rx = await import('rxjs');
  const open = (emitter) =>
    rx.fromEvent(emitter, 'data').pipe(rx.takeUntil(rx.fromEvent(emitter, 'end')));
  return { ...rx, open };
}

/** Three synchronous operators and a synchronous consumer. */
export const chains = {
  async emitloop() {
    const { iterate } = await emitloop();
    return summing((emitter, add) =>
      iterate(emitter, 'data', { doneOn: 'end' })
        .map(({ args }) => args[0] + 1)
        .filter(isPositive)
        .map(down)
        .forEach(add),
    );
  },
  async RxJS() {
    const { open, map, filter } = await observe();
    return summing((emitter, add) =>
      open(emitter).pipe(map(up), filter(isPositive), map(down)).forEach(add),
    );
  },
  async IxJS() {
    const { from } = await import('ix/asynciterable');
    const { map, filter } = await import('ix/asynciterable/operators');
    return summing(async (emitter, add) => {
      const values = from(eventsOn(emitter)).pipe(
        map((args) => args[0] + 1),
        filter(isPositive),
        map(down),
      );
      await values.forEach(add);
    });
  },
  'Readable helpers': () =>
    summing((emitter, add) =>
      Readable.from(eventsOn(emitter))
        .map((args) => args[0] + 1)
        .filter(isPositive)
        .map(down)
        .forEach(add),
    ),
};

/** Events that a listener pushes to an async worker. Nothing reads the results. */
export const pools = {
  async emitloop() {
    const { Pool } = await emitloop();
    return summing(async (emitter, add) => {
      const pool = new Pool(async (n) => add(n), { concurrency: AT_ONCE, maxQueued: Infinity });
      await once(
        emitter.on('data', (n) => void pool.add(n)),
        'end',
      );
      await pool.close();
    });
  },
  async fastq() {
    const { default: fastq } = await import('fastq');
    return summing(async (emitter, add) => {
      const queue = fastq.promise(async (n) => add(n), AT_ONCE);
      await once(
        emitter.on('data', (n) => void queue.push(n)),
        'end',
      );
      await queue.drained();
    });
  },
  async 'p-queue'() {
    const { default: PQueue } = await import('p-queue');
    return summing(async (emitter, add) => {
      const queue = new PQueue({ concurrency: AT_ONCE });
      await once(
        emitter.on('data', (n) => void queue.add(async () => add(n))),
        'end',
      );
      await queue.onIdle();
    });
  },
};

/** A contender whose `open(worker)` gives a function from an item to the promise of its result. */
const calling = (open) =>
  summing(async (emitter, add) => {
    const call = open(async (n) => n);
    let last;
    await once(
      emitter.on('data', (n) => void (last = call(n).then(add))),
      'end',
    );
    await last;
  });

/** Events that a listener pushes to an async worker. Each call has a promise of its own result. */
export const callers = {
  async emitloop() {
    const { Pool } = await emitloop();
    return calling((worker) => {
      const pool = new Pool(worker, { concurrency: AT_ONCE });
      return (n) => pool.run(n);
    });
  },
  async 'p-limit'() {
    const { default: pLimit } = await import('p-limit');
    return calling((worker) => {
      const limit = pLimit(AT_ONCE);
      return (n) => limit(worker, n);
    });
  },
  async fastq() {
    const { default: fastq } = await import('fastq');
    return calling((worker) => {
      const queue = fastq.promise(worker, AT_ONCE);
      return (n) => queue.push(n);
    });
  },
};

/** Events through an async function, whose results are consumed as they finish. */
export const workers = {
  async emitloop() {
    const { iterate, mapConcurrent } = await emitloop();
    return summing((emitter, add) =>
      mapConcurrent(iterate(emitter, 'data', { doneOn: 'end' }), async ({ args }) => args[0], {
        concurrency: AT_ONCE,
        ordered: false,
      }).forEach(add),
    );
  },
  async fastq() {
    const { default: fastq } = await import('fastq');
    return summing(async (emitter, add) => {
      const queue = fastq.promise(async (n) => n, AT_ONCE);
      await once(
        emitter.on('data', (n) => void queue.push(n).then(add)),
        'end',
      );
      await queue.drained();
    });
  },
  async 'p-queue'() {
    const { default: PQueue } = await import('p-queue');
    return summing(async (emitter, add) => {
      const queue = new PQueue({ concurrency: AT_ONCE });
      await once(
        emitter.on('data', (n) => void queue.add(async () => n).then(add)),
        'end',
      );
      await queue.onIdle();
    });
  },
  async RxJS() {
    const { open, mergeMap } = await observe();
    return summing((emitter, add) =>
      open(emitter)
        .pipe(mergeMap(async (n) => n, AT_ONCE))
        .forEach(add),
    );
  },
  'Readable helpers': () =>
    summing((emitter, add) =>
      Readable.from(eventsOn(emitter))
        .map(async (args) => args[0], { concurrency: AT_ONCE })
        .forEach(add),
    ),
};
