import { EventEmitter } from 'node:events';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { iterate } from '../../src/index.js';
import { abortListeners } from '../support/loops.js';
import { turn } from '../support/time.js';

afterEach(() => void vi.useRealTimers());

const step = fc.oneof(
  { weight: 12, arbitrary: fc.constantFrom('emit', 'emit', 'read', 'read', 'turn') },
  fc.constantFrom('end', 'fail', 'abort', 'close', 'return'),
);
const limits = fc.record({
  maxBuffered: fc.constantFrom(1, 3, Infinity),
  overflow: fc.constantFrom('error', 'drop-oldest', 'drop-newest'),
});

/** What each read should give, and which events should be dropped, after these steps. */
function model(
  steps: string[],
  { maxBuffered, overflow }: { maxBuffered: number; overflow: string },
) {
  const [answers, dropped]: unknown[][] = [[], []];
  let unread: unknown[] = [];
  let [waiting, isOpen, isOver] = [0, true, false];
  let error: string | undefined;
  const end = (reason?: string) => isOpen && ((isOpen = false), (error = reason));

  steps.forEach((step, n) => {
    if (step === 'read') waiting++;
    if (step === 'end' || step === 'close') end();
    if (step === 'fail') end('failed');
    if (step === 'return' || (step === 'abort' && !isOver)) {
      [unread, isOpen, isOver, error] = [[], false, true, step === 'abort' ? 'aborted' : undefined];
    }
    if (step === 'emit' && isOpen && unread.push(n) > maxBuffered) {
      const lost = overflow === 'drop-oldest' ? unread.shift() : unread.pop();
      if (overflow === 'error') end('OverflowError');
      else dropped.push(lost);
    }
    for (; waiting && (unread.length || !isOpen); waiting--) {
      if (unread.length) answers.push(unread.shift());
      else [answers[answers.length], error, isOver] = [error ?? 'done', undefined, true];
    }
  });
  return { answers, dropped };
}

test('any interleaving delivers or accounts for each event, settles each read, and leaves nothing', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
  const property = fc.asyncProperty(
    fc.array(step, { maxLength: 40, size: 'max' }),
    limits,
    async (some, limit) => {
      const steps = [...some, 'return'];
      const door = new EventEmitter();
      const aborter = new AbortController();
      const [reads, dropped]: unknown[][] = [[], []];
      let pauses = 0;
      const flow = iterate(door, 'n', {
        ...limit,
        doneOn: 'end',
        throwOn: 'fail',
        signal: aborter.signal,
        idleTimeout: 1e6,
        keepAlive: true,
        backpressure: { pause: () => pauses++, resume: () => pauses-- },
        highWaterMark: 2,
        trace: (r) => r.type === 'drop' && dropped.push((r.item as { args: number[] }).args[0]),
      });
      for (const [n, step] of steps.entries()) {
        if (step === 'emit') door.emit('n', n);
        else if (step === 'end' || step === 'fail') door.emit(step, 'failed');
        else if (step === 'abort') aborter.abort('aborted');
        else if (step === 'close' || step === 'return') void flow[step]();
        else if (step === 'turn') await turn();
        else {
          const read = flow.next().then(({ done, value }) => (done ? 'done' : value.args[0]));
          reads.push(read.catch((error) => error.name ?? error));
        }
        expect(pauses).toBeOneOf([0, 1]);
      }
      expect({ answers: await Promise.all(reads), dropped }).toEqual(model(steps, limit));
      expect([door.eventNames(), abortListeners(aborter.signal), vi.getTimerCount()]).toEqual([
        [],
        0,
        0,
      ]);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 3000 });
});
