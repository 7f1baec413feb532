// Sources that report their ending some time after its cause.
import { EventEmitter } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { iterate, once } from '../../src/index.js';
import { boom, drain, drainArgs, range } from '../support/loops.js';
import { turn } from '../support/time.js';

describe('a stream that is slow to be destroyed, while our pause holds items in it', () => {
  async function paused() {
    let finishDestroying;
    const stream = new Readable({
      objectMode: true,
      read() {},
      destroy: (error, done) => void (finishDestroying = () => done(error)),
    });
    const flow = iterate(stream, 'data', { highWaterMark: 4 });
    await turn();
    for (const n of range(10)) stream.push(n);
    expect(stream.readableLength).toBe(6);
    return { stream, flow, finishDestroying: () => finishDestroying() };
  }

  test.each([
    ['its error', (stream) => stream.destroy(boom), boom],
    ['its end', (stream) => (stream.push(null), stream.destroy()), undefined],
    [
      'its early close',
      (stream) => stream.destroy(),
      expect.objectContaining({ code: 'ERR_STREAM_PREMATURE_CLOSE' }),
    ],
  ])('delivers them before %s to a reader that has caught up', async (_, destroy, error) => {
    const { stream, flow, finishDestroying } = await paused();
    destroy(stream);
    const outcome = drainArgs(flow);
    await turn();
    finishDestroying();
    expect(await outcome).toEqual({ items: range(10), error });
    expect(stream.eventNames()).toEqual([]);
  });

  test("emits them before a 'close' listener of the user's runs", async () => {
    const { stream, flow, finishDestroying } = await paused();
    const seen = [];
    stream.on('data', (n) => seen.push(n)).prependListener('close', () => seen.push('close'));
    stream.destroy();
    const outcome = drain(flow);
    await turn();
    finishDestroying();
    await outcome;
    expect(seen).toEqual([...range(10).slice(4), 'close']);
  });

  test('delivers them to another loop after the one that paused it has left', async () => {
    const { stream, flow, finishDestroying } = await paused();
    const other = drainArgs(iterate(stream, 'data', { backpressure: false }));
    stream.destroy(boom);
    await flow.return();
    finishDestroying();
    expect(await other).toEqual({ items: range(10).slice(4), error: boom });
  });
});

describe.each([false, true])('a stream with its own flag errored = %s', (errored) => {
  class Parser extends PassThrough {
    errored = errored;
  }

  test('throws a premature close if it is destroyed early', async () => {
    const parser = new Parser();
    const flow = iterate(parser, 'data');
    parser.destroy();
    expect((await drain(flow)).error).toMatchObject({ code: 'ERR_STREAM_PREMATURE_CLOSE' });
  });

  test('ends well', async () => {
    const parser = new Parser({ objectMode: true });
    const flow = iterate(parser, 'data');
    parser.end(1);
    expect(await drainArgs(flow)).toEqual({ items: [1] });
  });

  test('throws the error that destroyed it before the call', async () => {
    const parser = new Parser().on('error', () => {}).destroy(boom);
    await turn();
    expect(await drain(iterate(parser, 'data'))).toEqual({ items: [], error: boom });
  });
});

describe("an LLM SDK's stream, which needs a listener for its late 'abort'", () => {
  const members = { ended: false, errored: false, aborted: false, abort() {}, done() {} };
  const llmStream = () => Object.assign(new EventEmitter(), members);

  test.each([
    ['a loop', (stream, signal) => iterate(stream, 'text', { signal }).toArray()],
    ['a lazy loop', (stream, signal) => iterate(stream, 'text', { signal, lazy: true }).toArray()],
    ['takeUntil', (stream, signal) => iterate(stream, 'text').takeUntil(signal).toArray()],
    ['once', (stream, signal) => once(stream, 'text', { signal })],
  ])('keeps one after a signal has ended %s', async (_, open) => {
    for (const isAbortedFirst of [false, true]) {
      const [stream, aborter] = [llmStream(), new AbortController()];
      if (isAbortedFirst) aborter.abort(boom);
      const outcomes = range(3).map(() => open(stream, aborter.signal));
      aborter.abort(boom);
      await Promise.allSettled(outcomes);
      expect([stream.eventNames(), stream.listenerCount('abort')]).toEqual([['abort'], 1]);
    }
  });

  test('keeps none once it has ended', async () => {
    const stream = llmStream();
    const flow = iterate(stream, 'text');
    stream.ended = true;
    stream.emit('end');
    expect([await drain(flow), stream.eventNames()]).toEqual([{ items: [] }, []]);
  });

  test('still throws the abort in a loop that is running', async () => {
    const stream = llmStream();
    const flow = iterate(stream, 'text');
    await iterate(stream, 'text').return();
    stream.emit('abort', boom);
    expect(await drain(flow)).toEqual({ items: [], error: boom });
  });
});
