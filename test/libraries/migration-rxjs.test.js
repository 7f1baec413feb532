import { describe } from 'node:test';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import * as rx from 'rxjs';
import { concat, from, iterate, mapConcurrent, merge, share, subscribe } from '../../dist/index.js';
import { boom, all, values, failure, slowly, outcome, playing, row, isEager } from './rows.js';

// test/properties/time.test.ts compares debounceTime, throttleTime and switchMap on random timelines.
describe('RxJS', () => {
  const pipe =
    (source, ...operators) =>
    () =>
      outcome(rx.from(source).pipe(...operators));
  const three = [1, 2, 3];
  row(
    'fromEvent',
    () => all(rx.fromEvent(playing(), 'data').pipe(rx.take(3))),
    () => all(values(iterate(playing(), 'data')).take(3)),
    three,
  );
  row(
    'subscribing',
    isEager((emitter) => rx.fromEvent(emitter, 'data')),
    isEager((emitter) => iterate(emitter, 'data')),
    false,
    true,
  );
  row(
    'new Observable',
    () => all(new rx.Observable((to) => (to.next(1), to.complete()))),
    () => all(subscribe(({ push, close }) => (push(1), close()))),
    [1],
  );
  row(
    'map, filter, skip and takeWhile',
    pipe(
      three,
      rx.map((n) => n * 2),
      rx.filter(Boolean),
      rx.skip(1),
      rx.takeWhile((n) => n < 6),
    ),
    () =>
      all(
        from(three)
          .map((n) => n * 2)
          .filter(Boolean)
          .drop(1)
          .takeWhile((n) => n < 6),
      ),
    [4],
  );
  row(
    'an async filter',
    pipe(
      three,
      rx.filter(async () => false),
    ),
    () => all(from(three).filter(async () => false)),
    three,
    [],
  );
  row(
    'concatMap',
    pipe(
      [1, 2],
      rx.concatMap((n) => [n, n]),
    ),
    () => all(from([1, 2]).flatMap((n) => [n, n])),
    [1, 1, 2, 2],
  );
  row(
    'mergeMap',
    pipe([5, 1], rx.mergeMap(slowly, 2)),
    () => all(mapConcurrent([5, 1], slowly, { concurrency: 2, ordered: false })),
    [1, 5],
  );
  row(
    'switchMap on a burst',
    pipe(
      three,
      rx.switchMap((n) => [n]),
    ),
    () => all(from(three).flatMapLatest((n) => [n])),
    three,
    [3],
  );
  row(
    'throttleTime',
    pipe(three, rx.throttleTime(50)),
    () => all(from(three).throttle(50)),
    [1],
    [1, 3],
  );
  const failing = () =>
    rx.concat(
      rx.of(1),
      rx.throwError(() => boom),
    );
  row(
    'a pending item at an error',
    pipe(failing(), rx.debounceTime(50)),
    () => outcome(from(failing()).debounce(50)),
    [boom],
    [1, boom],
  );
  row('bufferCount', pipe(three, rx.bufferCount(2)), () => all(from(three).batch({ size: 2 })), [
    [1, 2],
    [3],
  ]);
  row(
    'bufferTime',
    pipe(rx.EMPTY, rx.bufferTime(50, null, 2)),
    () => all(from([]).batch({ size: 2, within: 50 })),
    [[]],
    [],
  );
  row(
    'takeUntil',
    () => all(rx.NEVER.pipe(rx.takeUntil(sleep(1)))),
    () => all(from(rx.NEVER).takeUntil(sleep(1))),
    [],
  );
  row(
    'merge',
    () => all(rx.merge([1, 2], [3])),
    () => all(merge([1, 2], [3])),
    three,
    [1, 3, 2],
  );
  row(
    'concat',
    () =>
      all(
        rx.concat(
          turn().then(() => turn(1)),
          rx.fromEvent(playing(), 'data').pipe(rx.takeUntil(slowly(4))),
        ),
      ),
    () =>
      all(
        concat([turn().then(() => turn(1))], values(iterate(playing(), 'data', { doneOn: 'end' }))),
      ),
    [1],
    [1, ...three],
  );
  const twice = async (shared) => [await all(shared), await all(shared)];
  row(
    'share',
    () => twice(rx.of(1, 2).pipe(rx.share())),
    () => twice(share([1, 2])),
    [
      [1, 2],
      [1, 2],
    ],
    [[1, 2], []],
  );
  row(
    'shareReplay',
    () => twice(rx.of(1, 2).pipe(rx.shareReplay(1))),
    () => twice(share([1, 2], { replay: 1 })),
    [[1, 2], [2]],
  );
  row(
    'firstValueFrom',
    () => failure(rx.firstValueFrom(rx.EMPTY)).then(({ name }) => name),
    () =>
      from([])
        .find(() => true)
        .then((found) => found ?? null),
    'EmptyError',
    null,
  );
  const firstOf = (read) => async () => {
    let isOpen = true;
    const source = rx.concat(rx.of(1), rx.NEVER).pipe(rx.finalize(() => (isOpen = false)));
    return [await read(source), isOpen, (await failure(read(rx.EMPTY))).name];
  };
  row(
    'firstValueFrom and read',
    firstOf(rx.firstValueFrom),
    firstOf((source) => from(source).read()),
    [1, false, 'EmptyError'],
    [1, true, 'ClosedError'],
  );
  const totals = (open) => async () => {
    let finals = 0;
    return [await all(open(rx.concat(three, failing()), () => finals++)), finals];
  };
  row(
    'scan, catchError and finalize',
    totals((source, final) =>
      source.pipe(
        rx.scan((total, n) => total + n),
        rx.catchError((error) => [error]),
        rx.finalize(final),
      ),
    ),
    totals((source, final) =>
      from(source).through(async function* (items) {
        let total = 0;
        try {
          for await (const n of items) yield (total += n);
        } catch (error) {
          yield error;
        } finally {
          final();
        }
      }),
    ),
    [[1, 3, 6, 7, boom], 1],
  );
  row(
    'retry',
    pipe(failing(), rx.retry(2)),
    () =>
      outcome(
        from(async function* ({ signal }) {
          for (let retries = 2; ; retries--) {
            try {
              return yield* from(failing(), { signal });
            } catch (error) {
              if (retries === 0) throw error;
            }
          }
        }),
      ),
    [1, 1, 1, boom],
  );
  const stalling = rx.concat(rx.of(1), rx.NEVER);
  const named = (open) => async () => {
    const outcomes = await Promise.all([rx.NEVER, stalling].map((source) => outcome(open(source))));
    return outcomes.map((items) => items.map((item) => item.name ?? item));
  };
  row(
    'timeout',
    named((source) => source.pipe(rx.timeout({ first: 10, each: 10 }))),
    named((source) => from(source, { firstEventTimeout: 10, idleTimeout: 10 })),
    [['TimeoutError'], [1, 'TimeoutError']],
  );
  const bursts = () => rx.concat(rx.of(1, 2), rx.timer(200).pipe(rx.map(() => 3)));
  row(
    'buffer with debounceTime',
    () =>
      all(
        bursts().pipe(
          rx.connect((source) => source.pipe(rx.buffer(source.pipe(rx.debounceTime(10))))),
        ),
      ),
    () => all(from(bursts()).batch({ quiet: 10 })),
    [[1, 2], [3]],
  );
});
