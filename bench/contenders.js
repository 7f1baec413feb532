// Each contender's quickest way to do a job. A library is loaded only in its own process.

/** Our build, or that of the commit which this process stands for. */
const build = process.env.BENCH_BUILD ?? '../dist/index.js';
export const emitloop = () => import(build);
export const light = () => import(build.replace(/index\.js$/, 'light.js'));

/** Our contenders, on either entry. */
export async function ourLoop(entry) {
  const { iterate } = await entry();
  return {
    open: (emitter, names = 'data') => iterate(emitter, names, { doneOn: 'end' }),
    valueOf: (item) => item.args[0],
  };
}

export async function ourWait(entry) {
  const { once } = await entry();
  return {
    wait: (emitter, options) => once(emitter, 'data', options),
    valueOf: ({ args }) => args[0],
  };
}

/** `open(emitter)` gives a loop over `data` until `end`, and `valueOf(item)` an item's payload. */
export const loops = {
  emitloop: () => ourLoop(emitloop),
  async 'events.on'() {
    const { on } = await import('node:events');
    return {
      open: (emitter) => on(emitter, 'data', { close: ['end'] }),
      valueOf: (args) => args[0],
    };
  },
  async 'p-event'() {
    const { pEventIterator } = await import('p-event');
    return {
      open: (emitter, names = 'data') =>
        pEventIterator(emitter, names, { resolutionEvents: ['end'] }),
      valueOf: (value) => value,
    };
  },
  async 'event-iterator'() {
    const { EventIterator } = await import('event-iterator');
    return {
      open: (emitter, names = ['data']) =>
        new EventIterator(({ push, stop, fail }) => wire(emitter, names, push, stop, fail), {
          highWaterMark: Infinity,
        }),
      valueOf: (value) => value,
    };
  },
  async 'it-pushable'() {
    const { pushable } = await import('it-pushable');
    return {
      open(emitter, names = ['data']) {
        const source = pushable({ objectMode: true, onEnd: () => unwire() });
        const unwire = wire(emitter, names, source.push, source.end, source.end);
        return source;
      },
      valueOf: (value) => value,
    };
  },
  async 'for-emit-of'() {
    const { default: forEmitOf } = await import('for-emit-of');
    return {
      open: (emitter) => forEmitOf(emitter, { end: ['end'], noSleep: true }),
      valueOf: (value) => value,
    };
  },
};

/** `wait(emitter, options)` gives a promise of the next `data`, and `valueOf(result)` its payload. */
export const waits = {
  emitloop: () => ourWait(emitloop),
  async 'events.once'() {
    const { once } = await import('node:events');
    return {
      wait: (emitter, options) => once(emitter, 'data', options),
      valueOf: (args) => args[0],
    };
  },
};

function wire(emitter, names, push, stop, fail) {
  for (const name of names) emitter.on(name, push);
  emitter.on('end', stop).on('error', fail);
  return () => {
    for (const name of names) emitter.off(name, push);
    emitter.off('end', stop).off('error', fail);
  };
}

/** Each gives `(source, callback) => loop`, 16 at once. All but p-map-iterable keep the order. */
export const mappers = {
  async emitloop() {
    const { mapConcurrent } = await emitloop();
    return (source, callback) => mapConcurrent(source, callback, { concurrency: 16 });
  },
  async 'p-map'() {
    const { pMapIterable } = await import('p-map');
    return (source, callback) =>
      pMapIterable(source, callback, { concurrency: 16, backpressure: 32 });
  },
  async 'p-map-iterable'() {
    const { IterableMapper } = await import('@shutterstock/p-map-iterable');
    return (source, callback) =>
      new IterableMapper(source, callback, { concurrency: 16, maxUnread: 32 });
  },
  async 'buffered-async-iterable'() {
    const { bufferedAsyncMap } = await import('buffered-async-iterable');
    return (source, callback) =>
      bufferedAsyncMap(source, callback, { bufferSize: 16, ordered: true });
  },
};
