import { expect, test, vi } from 'vitest';
import { OverflowError, subscribe, TimeoutError } from '../../src/index.js';
import { boom, DONE, drain, explode } from '../support/loops.js';
import { deferred, isPending, turn } from '../support/time.js';

test('a setup may push and end before it returns', async () => {
  const cleanup = vi.fn();
  const flow = subscribe<number>(({ push, close, fail }) => {
    [1, 2].forEach(push);
    close();
    push(3);
    fail(boom);
    return cleanup;
  });
  expect(await drain(flow)).toEqual({ items: [1, 2] });
  await flow.return();
  expect(cleanup).toHaveBeenCalledOnce();
});

test.each([explode, async () => explode()])('a failing setup fails the flow', async (fail) => {
  const flow = subscribe(({ push }) => (push(1), fail()));
  expect(await drain(flow)).toEqual({ items: [1], error: boom });
  const closed = subscribe(({ close }) => (close(), fail()));
  expect(await drain(closed)).toEqual({ items: [], error: boom });
});

test('a reader that leaves during setup waits for it, and for the cleanup', async () => {
  const [setup, cleaned] = [deferred<() => unknown>(), deferred()];
  const cleanup = vi.fn(() => cleaned.promise);
  const flow = subscribe(() => setup.promise);
  const read = flow.next();
  const exits = Promise.all([flow.return(), flow.return()]);
  expect(await read).toEqual(DONE);
  setup.resolve(cleanup);
  expect(await isPending(exits)).toBe(true);
  cleaned.resolve();
  await exits;
  expect(cleanup).toHaveBeenCalledOnce();
});

test.each(['close', 'fail', 'abort'])('the ending by %s waits for the cleanup', async (way) => {
  const cleaned = deferred();
  const aborter = new AbortController();
  const flow = subscribe(
    ({ close, fail }) => {
      setImmediate({ close, fail, abort: () => aborter.abort(boom) }[way]!, boom);
      return () => cleaned.promise;
    },
    { signal: aborter.signal },
  );
  const outcome = drain(flow.map(String));
  await turn();
  expect(await isPending(outcome)).toBe(true);
  cleaned.resolve();
  expect((await outcome).error).toBe(way === 'close' ? undefined : boom);
});

test('a failing cleanup rejects the exit, once', async () => {
  const flow = subscribe(() => explode);
  await expect(flow.return()).rejects.toBe(boom);
  expect(await flow.return()).toEqual(DONE);
});

test('takes the options of iterate', async () => {
  const setup = vi.fn();
  const lazy = subscribe(setup, { lazy: true, firstEventTimeout: 1 });
  subscribe(setup, { signal: AbortSignal.abort() });
  expect(setup).not.toHaveBeenCalled();
  await expect(lazy.next()).rejects.toBeInstanceOf(TimeoutError);

  const backpressure = { pause: vi.fn(), resume: vi.fn() };
  const full = subscribe(({ push }) => [1, 2, 3].forEach(push), { maxBuffered: 2, backpressure });
  expect(await drain(full)).toEqual({ items: [1, 2], error: expect.any(OverflowError) });
  expect(backpressure.pause).toHaveBeenCalledOnce();
});

test('refuses bad arguments before the setup runs', () => {
  expect(() => subscribe(5 as never)).toThrow('"setup" must be a function; received 5');
  expect(() => subscribe(explode, { doneOn: 'end' } as never)).toThrow('"doneOn" is not an option');
  expect(() => subscribe(explode, { backpressure: true as never })).toThrow('{ pause, resume }');
});
