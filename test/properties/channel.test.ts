import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { Channel, from } from '../../src/index.js';
import { abortListeners, range } from '../support/loops.js';
import { turn } from '../support/time.js';

afterEach(() => void vi.useRealTimers());

const actions = 'write write tryWrite read tryRead loop leave abort tick putBack turn'.split(' ');
const action = fc.oneof(
  { weight: 40, arbitrary: fc.constantFrom(...actions) },
  fc.constant('close'),
);
const schedule = fc.array(fc.tuple(action, fc.nat(2)), { maxLength: 50, size: 'max' });
const options = fc.record({ capacity: fc.nat(3), order: fc.constantFrom('fifo', 'lifo') });

test('among several writers, readers, aborts and timeouts, each accepted item is read exactly once', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const property = fc.asyncProperty(schedule, options, async (steps, given) => {
    const channel = new Channel<number>(given);
    const [accepted, read]: number[][] = [[], []];
    const waits: Promise<unknown>[] = [];
    const aborters = range(3).map(() => new AbortController());
    // One loop is read directly, and the others through an operator.
    const open = (task: number) => (task ? from(channel).filter(() => true) : from(channel));
    const loops = range(3).map(open);
    const keep = (item: number | void) => item !== undefined && read.push(item);

    for (const [n, [step, task]] of steps.entries()) {
      const limits = { signal: aborters[task].signal, timeout: [0, 1, 3, undefined][n % 4] };
      if (step === 'write') waits.push(channel.write(n, limits).then(() => accepted.push(n)));
      if (step === 'tryWrite' && channel.tryWrite(n)) accepted.push(n);
      if (step === 'read') waits.push(channel.read(limits).then(keep));
      if (step === 'tryRead') keep(channel.tryRead());
      if (step === 'loop') waits.push(loops[task].next().then(({ value }) => keep(value)));
      if (step === 'leave') waits.push(loops.splice(task, 1, open(task))[0].return());
      if (step === 'abort') aborters.splice(task, 1, new AbortController())[0].abort();
      if (step === 'tick') vi.advanceTimersByTime(task);
      if (step === 'putBack' && read.length) channel.unread(read.pop()!);
      if (step === 'close') channel.close();
      waits.at(-1)?.catch(() => {});
      if (step === 'turn') await turn();
    }
    channel.close();
    await Promise.allSettled(waits);
    await from(channel).forEach(keep);
    expect(read.sort()).toEqual(accepted.sort());
    expect(aborters.map(({ signal }) => abortListeners(signal))).toEqual([0, 0, 0]);
    expect(vi.getTimerCount()).toBe(0);
  });
  await fc.assert(property, { seed: 3, numRuns: 2000 });
});
