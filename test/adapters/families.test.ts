// A family is chosen by its whole shape. With less, a source is a plain emitter.
import { EventEmitter } from 'node:events';
import { writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { iterate } from '../../src/index.js';
import { drainArgs, explode, range } from '../support/loops.js';
import { temporaryFolder } from '../support/process.js';

const folder = temporaryFolder();

test.each([
  ["a model's answer", { ended: false, errored: false }],
  ['readline', { terminal: true, question: explode }],
  ['a response', { pipe: explode, writableFinished: false }],
])('an emitter with a member or two of %s ends at doneOn alone', async (_, members) => {
  const player = Object.assign(new EventEmitter(), members);
  const tracks = iterate(player, 'start', { doneOn: 'quit' });
  for (const name of ['start', 'end', 'close', 'start', 'quit']) player.emit(name);
  expect(await tracks.toArray()).toHaveLength(2);
});

test("a class with all of a model's answer ends by itself", async () => {
  const members = { ended: false, errored: false, aborted: false, abort: explode, done: explode };
  const answer = Object.assign(new EventEmitter(), members);
  const text = iterate(answer, 'text');
  answer.emit('end');
  expect(await text.toArray()).toEqual([]);
});

test("a file handle's lines are held back, and end", async () => {
  const file = join(folder, 'lines.txt');
  const lines = range(5000).map((n) => String(n).padEnd(99));
  writeFileSync(file, lines.join('\n'));
  const reader = (await open(file)).readLines();
  const flow = iterate(reader, 'line');
  await vi.waitUntil(() => reader.paused);
  expect(await drainArgs(flow)).toEqual({ items: lines });
});
