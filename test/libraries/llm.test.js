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
}
