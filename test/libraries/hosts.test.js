// The library inside other people's programs: their test runners, frameworks and polyfills.
import assert from 'node:assert/strict';
import { EventEmitter } from 'node:events';
import { test } from 'node:test';
import Polyfill from 'abort-controller';
import { reactive, ref } from 'vue';
import { Channel, Gate, iterate, Pool } from '../../dist/index.js';
import { node } from './process.js';
import programs from './timed-programs.cjs';

test("programs run under Jest's fake timers", async () => {
  const config = JSON.stringify({ testMatch: ['**/*.jest.cjs'], transform: {} });
  const { error, stderr } = await node('node_modules/jest/bin/jest.js', '--config', config);
  assert.ifError(error);
  assert.match(stderr, /6 passed, 6 total/);
});

for (const apis of [['setTimeout'], ['setTimeout', 'setInterval', 'setImmediate', 'Date']]) {
  for (const [title, program] of Object.entries(programs)) {
    test(`with node:test mocking ${apis}, ${title}`, ({ mock }) => {
      mock.timers.enable({ apis });
      return program((ms) => mock.timers.tick(ms));
    });
  }
}

test('a flow, a channel, a gate and a pool work inside a Vue ref', async () => {
  const door = new EventEmitter();
  const flow = ref(iterate(door, 'x').map(({ args }) => args[0]));
  const { channel, gate } = reactive({ channel: new Channel(), gate: new Gate() });
  const pool = ref(new Pool((item) => channel.write(item), { concurrency: 1 }));
  door.emit('x', 1);
  for await (const item of flow.value.take(1)) await pool.value.add(item);
  await pool.value.close();
  gate.open(await channel.read());
  assert.equal(await gate.wait(), 1);
});

test("React Native's abort polyfill rejects with an AbortError", async () => {
  const aborter = new Polyfill();
  const read = iterate(new EventEmitter(), 'x', { signal: aborter.signal }).next();
  aborter.abort();
  await assert.rejects(read, { name: 'AbortError' });
});
