// Loops join and close at random on a share of a generator that yields several items for one.
import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { from, iterate, share } from '../../src/index.js';
import { range } from '../support/loops.js';
import { turn } from '../support/time.js';

const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ emit: fc.nat(3) }) },
  fc.record({ join: fc.boolean() }),
  fc.record({ close: fc.nat(3) }),
  fc.record({ microtasks: fc.integer({ min: 1, max: 20 }) }),
  fc.constant({}),
);

async function* expand(items) {
  for await (const parts of items) for (const part of parts) yield part % 5 ? part : turn(part);
}

test('each loop gets an unbroken run, with all that came between its start and its close', () => {
  const program = fc.array(step, { maxLength: 30, size: 'max' });
  const property = fc.asyncProperty(
    program,
    fc.integer({ min: 1, max: 6 }),
    async (steps, mark) => {
      const door = new EventEmitter();
      const source = iterate(door, 'x', { doneOn: 'end' }).payloads();
      const shared = share(source.through(expand), { highWaterMark: mark });
      const keeper = from(shared).toArray();
      await turn();
      const loops = [];
      let count = 0;
      let lastStart = 0;
      for (const { emit, join, close, microtasks } of steps) {
        if (emit !== undefined) {
          lastStart = count;
          door.emit(
            'x',
            range(emit).map(() => count++),
          );
        } else if (join !== undefined) {
          // A loop that does not read until the end makes the source wait.
          const flow = from(shared);
          loops.push({ flow, items: join && flow.toArray(), start: count, earliest: lastStart });
        } else if (close !== undefined && loops[close]) {
          loops[close].end ??= count;
          loops[close].flow.close();
        } else if (microtasks) for (let left = microtasks; left > 0; left--) await undefined;
        else await turn();
      }
      // A loop that has closed must end by itself, while the source is still open.
      const finish = async ({ flow, items, start, earliest, end = count }) => {
        const got = await (items || flow.toArray());
        // It may get the rest of the newest item, if the generator was working on that.
        const first = Math.max(earliest, Math.min(got[0] ?? start, start));
        expect(got).toEqual(range(end).slice(first));
      };
      await Promise.all(loops.filter(({ end }) => end !== undefined).map(finish));
      door.emit('end');
      await Promise.all(loops.filter(({ end }) => end === undefined).map(finish));
      expect(await keeper).toEqual(range(count));
    },
  );
  return fc.assert(property, { seed: 28, numRuns: 500 });
});
