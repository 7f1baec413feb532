// Events of other shapes than one argument under the loop's first name, which are stored differently.
import { EventEmitter } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import { loops, ourLoop } from './contenders.js';
import { OURS, sumOf } from './jobs.js';

const SECOND = ['other', 'data'];
const shapes = {
  TwoArguments: { title: 'two arguments', emit: (emitter, n) => emitter.emit('data', n, 1) },
  ThreeArguments: { title: 'three arguments', emit: (emitter, n) => emitter.emit('data', n, 1, 2) },
  SecondName: {
    title: 'a second name',
    names: SECOND,
    emit: (emitter, n) => emitter.emit('data', n),
  },
};

/** Emits `size` events a turn. With `weigh`, it measures what one such burst adds to the heap. */
const job =
  ({ open, valueOf }, { names, emit }, size, isWeighed) =>
  async (count, weigh) => {
    const emitter = new EventEmitter();
    const sum = sumOf(open(emitter, names), valueOf);
    let n = 0;
    const burst = () => {
      for (const end = Math.min(n + size, count); n < end; n++) emit(emitter, n);
    };
    while (n < count) {
      if (isWeighed) weigh(burst);
      else burst();
      await turn();
    }
    emitter.emit('end');
    return sum;
  };

const kinds = {
  bursts: { title: 'bursts', count: 500_000, size: 1000 },
  backlog: { title: 'a backlog', count: 300_000, size: Infinity },
  heap: { title: 'heap per unread event', count: 100_000, size: Infinity, unit: 'bytes' },
};

/** Each kind of workload with each shape, such as `heapTwoArguments`, beside `events.on`. */
export const shapesOn = (entry) =>
  Object.fromEntries(
    Object.entries(kinds).flatMap(([kind, { title, count, size, unit }]) =>
      Object.entries(shapes).map(([name, shape]) => {
        const jobOf = async (loop) => job(await loop, shape, size, unit === 'bytes');
        const jobs = {
          [OURS]: () => jobOf(ourLoop(entry)),
          'events.on': () => jobOf(loops['events.on']()),
        };
        return [kind + name, { title: `${title}, ${shape.title}`, count, unit, jobs }];
      }),
    ),
  );
