// Random timelines under fake timers, against a model and against RxJS.
import fc from 'fast-check';
import * as rx from 'rxjs';
import { afterEach, expect, test, vi } from 'vitest';
import { from, mapConcurrent, Pool, subscribe } from '../../src/index.js';

const runs = { seed: 13, numRuns: 100 };
afterEach(() => void vi.useRealTimers());
const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const startClock = () =>
  vi.useFakeTimers({
    now: 0,
    toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date'],
  });

// Item n comes at a time that ends in n, and spans are whole hundreds, so that nothing ties.
const spans = fc.integer({ min: 1, max: 4 }).map((n) => n * 100);
const timelines = fc.array(fc.integer({ min: 0, max: 5 }), { maxLength: 12 }).map((gaps) => {
  let time = 0;
  return gaps.map((gap) => (time += gap * 100 + 1));
});
const LAST = 100_000;

/** Each item is its own time. Gives `[when it came out, item]`. */
async function play(times, connect) {
  startClock();
  const subject = new rx.Subject();
  const out = [];
  const done = connect(subject).forEach((item) => void out.push([Date.now(), item]));
  for (const time of times) setTimeout(() => subject.next(time), time);
  setTimeout(() => subject.complete(), LAST);
  await Promise.all([done, vi.runAllTimersAsync()]);
  vi.useRealTimers();
  return out;
}

const unlessOvertaken = (times, ms) =>
  times.filter((time, at) => !(times[at + 1] < time + ms)).map((time) => [time + ms, time]);

function throttled(times, ms) {
  const out = [];
  for (const time of times) {
    const [lastOut] = out.at(-1) ?? [-Infinity];
    if (time < lastOut) out.at(-1)[1] = time;
    else out.push([Math.max(time, lastOut + ms), time]);
  }
  return out;
}

const later = (item, ms) =>
  subscribe(({ push, close }) => {
    const timer = setTimeout(() => (push(item), close()), ms);
    return () => clearTimeout(timer);
  });
const switched = (ms) => rx.switchMap((item) => rx.of(item).pipe(rx.delay(ms)));

test.each([
  ['debounce', (flow, ms) => flow.debounce(ms), rx.debounceTime, unlessOvertaken],
  [
    'throttle',
    (flow, ms) => flow.throttle(ms),
    (ms) => rx.throttleTime(ms, undefined, { leading: true, trailing: true }),
    throttled,
  ],
  [
    'mapLatest',
    (flow, ms) => flow.mapLatest((item) => wait(ms).then(() => item)),
    switched,
    unlessOvertaken,
  ],
  [
    'flatMapLatest',
    (flow, ms) => flow.flatMapLatest((item) => later(item, ms)),
    switched,
    unlessOvertaken,
  ],
])('%s agrees with the model and with RxJS', (_, ours, theirs, model) =>
  fc.assert(
    fc.asyncProperty(timelines, spans, async (times, ms) => {
      const got = await play(times, (subject) => ours(from(subject), ms));
      expect(got).toEqual(model(times, ms));
      expect(got).toEqual(await play(times, (subject) => subject.pipe(theirs(ms))));
    }),
    runs,
  ),
);

const jobs = fc.array(
  fc.record({ key: fc.nat(3), takes: fc.nat(30), fails: fc.nat(2), after: fc.nat(20) }),
  { maxLength: 15 },
);
const limits = fc.record({
  concurrency: fc.integer({ min: 1, max: 4 }),
  rate: fc.record({ limit: fc.integer({ min: 1, max: 4 }), interval: fc.nat(60) }),
});

test.each([
  ['mapConcurrent', (source, work, options) => mapConcurrent(source, work, options).toArray()],
  [
    'Pool',
    async (source, work, options) => {
      const pool = new Pool(work, options);
      for await (const job of source) await pool.add(job);
      await pool.close();
    },
  ],
])('%s keeps the rate, the keys and the concurrency, and finishes everything', (_, run) =>
  fc.assert(
    fc.asyncProperty(jobs, limits, async (plan, { concurrency, rate }) => {
      startClock();
      const starts = [];
      const running = new Set();
      const source = from(plan).map((job, id) => wait(job.after).then(() => ({ ...job, id })));
      const work = async (job) => {
        const others = [...running];
        starts.push({ ...job, time: Date.now(), others });
        running.add(job);
        await wait(job.takes);
        running.delete(job);
        if (job.fails-- > 0) throw new Error('again');
      };
      const options = { concurrency, rate, retries: 2, key: ({ key }) => key };
      await Promise.all([run(source, work, options), vi.runAllTimersAsync()]);
      vi.useRealTimers();

      expect(starts).toHaveLength(plan.reduce((sum, { fails }) => sum + fails + 1, 0));
      starts.forEach(({ time, key, id, others }, at) => {
        expect(time - (starts[at - rate.limit]?.time ?? -Infinity)).toBeGreaterThanOrEqual(
          rate.interval,
        );
        expect(others.length).toBeLessThan(concurrency);
        expect(others.filter((other) => other.key === key)).toEqual([]);
        expect(starts.slice(at).filter((next) => next.key === key && next.id < id)).toEqual([]);
      });
    }),
    runs,
  ),
);
