// What is weighed: an import, its ceiling in kB if it has one, and a job that its bundle must do.
import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';

/** What `listen(emitter)` makes of two knocks and an end. It must leave no listener. */
async function hear(listen) {
  const door = new EventEmitter();
  const heard = listen(door);
  door.emit('knock', 1);
  door.emit('knock', 2);
  door.emit('end');
  const result = await heard;
  assert.deepEqual(door.eventNames(), []);
  return result;
}

async function collect(loop) {
  const items = [];
  for await (const item of loop) items.push(item);
  return items;
}

const doubled = (iterate) => (door) =>
  collect(iterate(door, 'knock', { doneOn: 'end' }).map(({ args }) => args[0] * 2));

export const rows = [
  {
    names: 'TimeoutError',
    ceiling: 1,
    job: ({ TimeoutError }) => new TimeoutError(5).code,
    gives: 'ERR_EMITLOOP_TIMEOUT',
  },
  {
    names: 'Gate',
    ceiling: 2.5,
    job({ Gate }) {
      const gate = new Gate();
      const wait = gate.wait();
      gate.open('go');
      return wait;
    },
    gives: 'go',
  },
  {
    names: 'Pool',
    ceiling: 6.5,
    async job({ Pool }) {
      const saved = [];
      const pool = new Pool(async (item) => saved.push(item), { concurrency: 1 });
      for (const item of [1, 2]) await pool.add(item);
      await pool.close();
      return saved;
    },
    gives: [1, 2],
  },
  {
    names: 'once',
    ceiling: 7.6,
    job: ({ once }) => hear((door) => once(door, 'knock')),
    gives: { event: 'knock', args: [1] },
  },
  { names: 'iterate', ceiling: 20, job: ({ iterate }) => hear(doubled(iterate)), gives: [2, 4] },
  {
    title: 'the whole package',
    names: '*',
    job: async ({ iterate, mapConcurrent }) =>
      collect(mapConcurrent(await hear(doubled(iterate)), (n) => n + 1, { concurrency: 2 })),
    gives: [3, 5],
  },
  {
    from: 'emitloop/light',
    names: 'iterate',
    ceiling: 4.4,
    job: ({ iterate }) =>
      hear((door) => collect(iterate(door, 'knock', { doneOn: 'end' }).payloads())),
    gives: [1, 2],
  },
  {
    from: 'emitloop/light',
    names: 'once',
    ceiling: 3.4,
    job: ({ once }) => hear((door) => once(door, 'knock')),
    gives: { event: 'knock', args: [1] },
  },
  {
    from: 'emitloop/light',
    names: 'subscribe',
    ceiling: 2.5,
    job: ({ subscribe }) =>
      hear((door) =>
        collect(
          subscribe(({ push, close }) => {
            door.on('knock', push).on('end', close);
            return () => door.off('knock', push).off('end', close);
          }),
        ),
      ),
    gives: [1, 2],
  },
  {
    from: 'p-event',
    names: 'pEvent',
    job: ({ pEvent }) => hear((door) => pEvent(door, 'knock')),
    gives: 1,
  },
  {
    from: 'p-event',
    names: 'pEventIterator',
    job: ({ pEventIterator }) =>
      hear((door) => collect(pEventIterator(door, 'knock', { resolutionEvents: ['end'] }))),
    gives: [1, 2],
  },
  {
    // The counterparts of `iterate` and of the methods that come with it.
    title: "RxJS's `fromEvent` and 13 operators",
    from: 'rxjs',
    names:
      'fromEvent, map, filter, take, skip, takeUntil, concatMap, switchMap, bufferTime, debounceTime, throttleTime, timeout, reduce, toArray',
    job: ({ fromEvent, map, takeUntil, toArray }) =>
      hear((door) => {
        const all = fromEvent(door, 'knock').pipe(
          takeUntil(fromEvent(door, 'end')),
          map((n) => n * 2),
          toArray(),
        );
        return new Promise((resolve) => all.subscribe(resolve));
      }),
    gives: [2, 4],
  },
];
