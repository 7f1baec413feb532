// Our pause never costs an item, at sizes past the default high mark.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Minipass } from 'minipass';
import split2 from 'split2';
import { iterate } from '../../dist/index.js';
import { failingQuery } from './postgres.js';
import { streams } from './streams.js';

const numbers = (length) => Array.from({ length }, (_, n) => n);

test("split2's good lines all come before its bad one", async () => {
  const lines = Readable.from([`${numbers(5000).join('\n')}\n{bad\n`]).pipe(split2(JSON.parse));
  const flow = iterate(lines, 'data');
  await once(lines, 'error');
  const got = [];
  await assert.rejects(
    flow.forEach(({ args }) => got.push(args[0])),
    SyntaxError,
  );
  assert.deepEqual(got, numbers(5000));
});

test("gRPC's messages all come before its status", async (t) => {
  const { source, send, end, dispose } = await streams['@grpc/grpc-js']();
  t.after(dispose);
  const flow = iterate(source, 'data', { doneOn: 'status' });
  numbers(1030).forEach(send);
  end();
  await once(source, 'status');
  assert.deepEqual(await flow.map(({ args }) => args[0].n).toArray(), numbers(1030));
});

test('minipass is paused if it is asked to be, and loses nothing', async () => {
  const source = new Minipass({ objectMode: true });
  const flow = iterate(source, 'data', { doneOn: 'end', backpressure: true });
  for (const n of numbers(3000)) source.write({ n });
  source.end();
  await sleep(1);
  assert.equal(source.bufferLength, 3000 - 1024);
  assert.deepEqual(await flow.map(({ args }) => args[0].n).toArray(), numbers(3000));
});

test('minipass keeps what it holds, and what is written later, after a break', async () => {
  const source = new Minipass({ objectMode: true });
  const flow = iterate(source, 'data', { backpressure: true, highWaterMark: 2 });
  for (const n of numbers(4)) source.write({ n });
  await flow.return();
  source.end({ n: 4 });
  assert.deepEqual(await source.collect().then((all) => all.map(({ n }) => n)), [2, 3, 4]);
});

for (const [consumer, consume] of Object.entries({
  'a listener': (source, take) => source.on('data', take),
  'a pipe': (source, take) => source.pipe(new Minipass({ objectMode: true })).on('data', take),
})) {
  test(`minipass flows again for ${consumer} after a break`, async () => {
    const source = new Minipass({ objectMode: true });
    const got = [];
    consume(source, ({ n }) => got.push(n));
    const flow = iterate(source, 'data', { backpressure: true, highWaterMark: 2 });
    for (const n of numbers(4)) source.write({ n });
    assert.deepEqual(got, numbers(2));
    await flow.return();
    assert.deepEqual(got, numbers(4));
  });
}

test("pg-query-stream's rows all come before its error, while its cursor is closing", async () => {
  const failure = new Error('division by zero');
  const rows = failingQuery(200, failure);
  const flow = iterate(rows, 'data', { highWaterMark: 101 });
  while (!rows.destroyed) await sleep(1);
  const got = [];
  await assert.rejects(
    flow.forEach(({ args }) => got.push(args[0].n)),
    failure,
  );
  assert.deepEqual(got, numbers(200));
});
