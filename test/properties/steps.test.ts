// Random reads, cancelled reads and `expect`, against a model of each stage that keeps the newest item.
import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { concat, from, iterate, merge } from '../../src/index.js';
import { never, turn } from '../support/time.js';

const MS = 10;
beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());
const delayed = (value) => new Promise((resolve) => setTimeout(resolve, MS, value));

/** The model's buffer, and the reads that wait for it. */
class Reads {
  items = [];
  putBack = [];
  waiting = [];
  answers = [];

  keepNewest(item) {
    this.items = [item];
    this.serve();
  }

  serve() {
    while (this.waiting.length > 0 && this.putBack.length + this.items.length > 0) {
      const { id, wants } = this.waiting.shift();
      const item = this.putBack.pop() ?? this.items.shift();
      const isRefused = wants && wants !== item.event;
      if (isRefused) this.putBack.push(item);
      this.answers[id] = isRefused ? 'refused' : item.args[0];
    }
  }
}

/** Outputs each item `MS` after it came, unless a newer one comes first. */
function unlessOvertaken(reads) {
  let pending, due;
  return {
    emit: (item, now) => ([pending, due] = [item, now + MS]),
    tick: (now) => now === due && reads.keepNewest(pending),
  };
}

const stages = {
  'no stage': [
    (flow) => flow,
    (reads) => ({ emit: (item) => (reads.items.push(item), reads.serve()), tick() {} }),
  ],
  debounce: [(flow) => flow.debounce(MS), unlessOvertaken],
  mapLatest: [(flow) => flow.mapLatest(delayed), unlessOvertaken],
  flatMapLatest: [
    (flow) => flow.flatMapLatest((item) => delayed([item])),
    (reads) => {
      // A newer item also releases the iterable of the older one.
      const { emit, tick } = unlessOvertaken(reads);
      return { emit: (item, now) => ((reads.items = []), emit(item, now)), tick };
    },
  ],
  throttle: [
    (flow) => flow.throttle(MS),
    (reads) => {
      let pending;
      let windowEnd = 0;
      const tick = (now) => {
        if (!pending || now < windowEnd) return;
        reads.keepNewest(pending);
        [pending, windowEnd] = [undefined, now + MS];
      };
      return { emit: (item, now) => ((pending = item), tick(now)), tick };
    },
  ],
};

const wrappers = [
  (flow) => flow,
  (flow) => flow.map((item) => item),
  (flow) => merge(flow, [never()]),
  (flow) => concat([], flow),
  (flow) => from([0]).flatMap(() => flow),
];

const names = fc.constantFrom('a', 'b');
const wait = fc.record({ wait: fc.constantFrom(3, 7, 12) });
const read = fc.record({ read: fc.option(names, { freq: 2 }) });
const cancel = fc.record({ cancel: fc.nat(2) });
const emit = fc.record({ emit: names });
// Single steps, and the pairs that are needed to leave a stale item behind.
const program = fc
  .array(
    fc.oneof(
      ...[[emit], [wait], [read], [cancel], [emit, wait], [read, cancel]].map((each) =>
        fc.tuple(...each),
      ),
    ),
    { maxLength: 25, size: 'max' },
  )
  .map((groups) => groups.flat());

test.each(Object.keys(stages))('reads of %s get what the model says', (name) => {
  const [apply, makeModel] = stages[name];
  const property = fc.asyncProperty(program, fc.constantFrom(...wrappers), async (steps, wrap) => {
    const door = new EventEmitter();
    const flow = wrap(apply(iterate(door, ['a', 'b'])));
    const reads = new Reads();
    const model = makeModel(reads);
    const answers = [];
    let now = 0;
    for (const [id, { emit, wait, read, cancel }] of steps.entries()) {
      if (emit) {
        door.emit(emit, id);
        model.emit({ event: emit, args: [id] }, now);
      } else if (wait) {
        for (let left = wait; left > 0; left--) model.tick(++now);
        await vi.advanceTimersByTimeAsync(wait);
      } else if (cancel !== undefined) {
        const [cancelled] = reads.waiting.splice(cancel % Math.max(reads.waiting.length, 1), 1);
        cancelled?.aborter.abort('cancelled');
        if (cancelled) reads.answers[cancelled.id] = 'cancelled';
      } else {
        const aborter = new AbortController();
        const options = { signal: aborter.signal };
        (read ? flow.expect(read, options) : flow.read(options)).then(
          ({ args }) => (answers[id] = args[0]),
          (error) => (answers[id] = error.expected ? 'refused' : error),
        );
        reads.waiting.push({ id, wants: read, aborter });
        reads.serve();
      }
      await turn();
    }
    const got = [...answers];
    await flow.return();
    vi.clearAllTimers();
    expect(got).toEqual([...reads.answers]);
  });
  return fc.assert(property, { seed: 28, numRuns: 300 });
});
