// The SDKs cause an unhandled rejection if nothing listens to 'abort'. That would fail these tests.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { iterate, once } from '../../dist/index.js';
import { streams } from './streams.js';

const ways = {
  'a loop': (source, name, signal) => iterate(source, name, { signal }).toArray(),
  takeUntil: (source, name, signal) => iterate(source, name).takeUntil(signal).toArray(),
  once: (source, name, signal) => once(source, name, { signal }),
};

for (const sdk of ['openai', '@anthropic-ai/sdk']) {
  for (const [way, open] of Object.entries(ways)) {
    test(`one signal ends ${sdk}'s stream and ${way}, and the process lives`, async (t) => {
      const aborter = new AbortController();
      const { source, name, dispose } = await streams[sdk]({ signal: aborter.signal });
      t.after(dispose);
      const outcome = open(source, name, aborter.signal);
      aborter.abort();
      await Promise.allSettled([outcome]);
      while (!source.ended) await sleep(1);
      assert.equal(source.aborted, true);
    });
  }

  test(`a break with stop makes ${sdk} hang up on its server`, async (t) => {
    const { source, name, send, response, dispose } = await streams[sdk]();
    t.after(dispose);
    const hungUp = new Promise((resolve) => response.on('close', resolve));
    const pieces = iterate(source, name, { stop: (stream) => stream.abort() }).payloads();
    send(1);
    assert.deepEqual(await pieces.take(1).toArray(), ['1']);
    await hungUp;
    while (!source.ended) await sleep(1);
    assert.equal(source.aborted, true);
  });

  test(`stop is not called when ${sdk}'s stream ends by itself`, async (t) => {
    const { source, name, send, end, dispose } = await streams[sdk]();
    t.after(dispose);
    const pieces = iterate(source, name, { stop: () => assert.fail('stopped') }).payloads();
    send(1);
    end();
    assert.deepEqual(await pieces.toArray(), ['1']);
  });
}
