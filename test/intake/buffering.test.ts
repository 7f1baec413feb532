import { EventEmitter } from 'node:events';
import { describe, expect, test, vi } from 'vitest';
import { iterate, OverflowError, type TraceRecord } from '../../src/index.js';
import { boom, drain, drainArgs, explode, range } from '../support/loops.js';
import { runModule } from '../support/process.js';

class Tap extends EventEmitter {
  calls: string[] = [];
  pause() {
    this.calls.push('pause');
  }
  resume() {
    this.calls.push('resume');
  }
  pour(count: number) {
    for (const n of range(count)) this.emit('a', n);
  }
}

describe('maxBuffered', () => {
  test('stops listening, and throws OverflowError after the unread events', async () => {
    const tap = new Tap();
    const flow = iterate(tap, 'a', { maxBuffered: 3 });
    tap.pour(3);
    expect(tap.listenerCount('a')).toBe(1);
    tap.pour(1);
    expect(tap.eventNames()).toEqual([]);
    const { items, error } = await drainArgs(flow);
    expect(items).toEqual([0, 1, 2]);
    expect(error).toBeInstanceOf(OverflowError);
    expect(error).toMatchObject({ code: 'ERR_EMITLOOP_OVERFLOW', maxBuffered: 3 });
  });

  test.each([
    ['drop-oldest', [3, 4], [0, 1, 2]],
    ['drop-newest', [0, 1], [2, 3, 4]],
  ] as const)('%s keeps %j, and traces what it drops', async (overflow, kept, lost) => {
    const tap = new Tap();
    const dropped: unknown[] = [];
    const trace = (record: TraceRecord) => record.type === 'drop' && dropped.push(record.item);
    const flow = iterate(tap, 'a', { maxBuffered: 2, overflow, trace });
    tap.pour(5);
    flow.close();
    expect(await drainArgs(flow)).toEqual({ items: kept });
    expect(dropped).toEqual(lost.map((n) => ({ event: 'a', args: [n] })));
  });

  test('is a million by default, which fits in a small heap', async () => {
    const output = await runModule(
      `import { EventEmitter } from 'node:events';
       import { iterate } from 'emitloop';
       const tap = new EventEmitter();
       const flow = iterate(tap, 'a');
       for (let n = 0; n < 2e7; n++) tap.emit('a', n);
       let read = 0;
       await flow.forEach(() => read++).catch((error) => console.log(read, error.name));`,
      '--max-old-space-size=32',
    );
    expect(output).toBe('1000000 OverflowError\n');
  });

  test('may be Infinity', async () => {
    const tap = new Tap();
    const flow = iterate(tap, 'a', { maxBuffered: Infinity });
    tap.pour(1_000_001);
    flow.close();
    expect(await flow.reduce((count) => count + 1, 0)).toBe(1_000_001);
  });
});

describe('backpressure', () => {
  test('is never guessed from a pause method', () => {
    const tap = new Tap();
    iterate(tap, 'a', { highWaterMark: 1 });
    tap.pour(5000);
    expect(tap.calls).toEqual([]);
  });

  test.each([
    [{}, 1024, 256],
    [{ highWaterMark: 8 }, 8, 2],
    [{ highWaterMark: 8, lowWaterMark: 0 }, 8, 0],
    [{ maxBuffered: 4 }, 4, 1],
  ])('with %j pauses at %i and resumes at %i', async (options, high, low) => {
    const tap = new Tap();
    const flow = iterate(tap, 'a', { backpressure: true, ...options });
    tap.pour(high - 1);
    expect(tap.calls).toEqual([]);
    tap.pour(1);
    for (let unread = high; unread > low; unread--) {
      expect(tap.calls).toEqual(['pause']);
      await flow.next();
    }
    expect(tap.calls).toEqual(['pause', 'resume']);
  });

  test('uses a given pair in place of the methods of the source', async () => {
    const [tap, backpressure] = [new Tap(), new Tap()];
    const flow = iterate(tap, 'a', { backpressure, highWaterMark: 1 });
    tap.pour(3);
    await flow.return();
    expect([tap.calls, backpressure.calls]).toEqual([[], ['pause', 'resume']]);
  });

  test('loops share one pause, until the last has room or has left', async () => {
    const tap = new Tap();
    const open = () => iterate(tap, 'a', { backpressure: true, highWaterMark: 1 });
    const [first, second, third] = [open(), open(), open()];
    tap.pour(1);
    await first.next();
    await second.return();
    expect(tap.calls).toEqual(['pause']);
    await third.next();
    expect(tap.calls).toEqual(['pause', 'resume']);
  });

  test('an ended source is neither paused nor resumed', async () => {
    const tap = new Tap();
    const options = { backpressure: true, highWaterMark: 2, doneOn: 'close' };
    const flows = [iterate(tap, ['a', 'close'], options), iterate(tap, 'b', options)];
    tap.pour(1);
    tap.emit('close');
    await Promise.all(flows.map((flow) => flow.toArray()));
    expect(tap.calls).toEqual([]);
  });

  test('a source that the user paused stays paused', async () => {
    const tap = Object.assign(new Tap(), { isPaused: true });
    const flow = iterate(tap, 'a', { backpressure: true, highWaterMark: 1 });
    tap.pour(1);
    await flow.next();
    expect(tap.calls).toEqual([]);
  });

  test.each([
    ['pause throws', { pause: explode, resume() {} }],
    ['pause rejects', { pause: async () => explode(), resume() {} }],
    ['resume throws', { pause() {}, resume: explode }],
  ])('if %s, the reader hears of it and the emitter does not', async (_, backpressure) => {
    const tap = new Tap();
    const flow = iterate(tap, 'a', { backpressure, highWaterMark: 1 });
    tap.pour(1);
    expect(await drainArgs(flow)).toEqual({ items: [0], error: boom });
  });
});

describe('trace', () => {
  test('hears of each step', async () => {
    const tap = new Tap();
    const trace = vi.fn();
    const flow = iterate(tap, 'a', { backpressure: true, highWaterMark: 1, trace });
    tap.pour(1);
    await flow.next();
    tap.emit('error', boom);
    expect(trace.mock.calls.flat()).toEqual([
      { type: 'subscribe', unread: 0 },
      { type: 'pause', unread: 1 },
      { type: 'resume', unread: 0 },
      { type: 'end', unread: 0, reason: 'error', error: boom },
    ]);
  });

  test.each(['done', 'overflow', 'timeout', 'abort', 'close', 'return'] as const)(
    'gives the reason "%s", once',
    async (reason) => {
      const tap = new Tap();
      const aborter = new AbortController();
      const reasons: string[] = [];
      const flow = iterate(tap, 'a', {
        doneOn: 'end',
        maxBuffered: 1,
        firstEventTimeout: 1,
        signal: aborter.signal,
        trace: (record) => record.type === 'end' && reasons.push(record.reason),
      });
      if (reason === 'done') tap.emit('end');
      if (reason === 'overflow') tap.pour(2);
      if (reason === 'abort') aborter.abort();
      if (reason === 'close' || reason === 'return') await flow[reason]();
      await drain(flow);
      expect(reasons).toEqual([reason]);
    },
  );

  test('its failure ends the loop', async () => {
    const tap = new Tap();
    expect(await drain(iterate(tap, 'a', { trace: explode }))).toEqual({ items: [], error: boom });
    expect(tap.eventNames()).toEqual([]);
  });
});
