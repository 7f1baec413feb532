import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { emitters } from './emitters.js';
import { node } from './process.js';
import { streams } from './streams.js';

describe('conformance', { concurrency: 2 }, () => {
  for (const library of Object.keys({ ...emitters, ...streams })) {
    test(`${library} passes, and its process exits with no warning`, async () => {
      const { error, stdout, stderr } = await node('--expose-gc', 'run-one.js', library);
      const last = stdout.trim().split('\n').at(-1);
      assert.ok(!error && !stderr && last === 'passed', `At "${last}": ${stderr || error}`);
    });

    test(`${library} passes on the light entry, or is refused at the call`, async (t) => {
      const { error, stdout, stderr } = await node('--expose-gc', 'run-one.js', library, 'light');
      const last = stdout.trim().split('\n').at(-1);
      t.diagnostic(last);
      const isRight = last === 'passed' || last === 'refused';
      assert.ok(!error && !stderr && isRight, `At "${last}": ${stderr || error}`);
    });
  }
});
