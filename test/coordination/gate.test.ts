import { expect, test } from 'vitest';
import { Gate } from '../../src/index.js';
import { abortListeners, boom } from '../support/loops.js';
import { isPending } from '../support/time.js';

test('lets earlier and later waits through with its value, until it is reset', async () => {
  const gate = new Gate<number>();
  const early = gate.wait();
  gate.reset();
  expect([gate.isOpen, await isPending(early)]).toEqual([false, true]);
  gate.open(1);
  expect([gate.isOpen, await early, await gate.wait()]).toEqual([true, 1, 1]);
  gate.open(2);
  expect(await gate.wait()).toBe(2);
  gate.reset();
  expect([gate.isOpen, await isPending(gate.wait())]).toEqual([false, true]);
});

test('a failure rejects earlier and later waits, and needs none', async () => {
  new Gate().fail(boom);
  const gate = new Gate();
  const early = gate.wait();
  gate.fail(boom);
  await expect(early).rejects.toBe(boom);
  await expect(gate.wait()).rejects.toBe(boom);
  expect(gate.isOpen).toBe(false);
});

test('an abort ends one wait only', async () => {
  const gate = new Gate();
  const [aborter, { signal }] = [new AbortController(), new AbortController()];
  const [aborted, other] = [gate.wait({ signal: aborter.signal }), gate.wait({ signal })];
  aborter.abort(boom);
  await expect(aborted).rejects.toBe(boom);
  gate.open();
  await other;
  expect(abortListeners(signal)).toBe(0);
  await expect(gate.wait({ signal: aborter.signal })).rejects.toBe(boom);
});
