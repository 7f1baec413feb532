import { createReadStream, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { iterate, mapConcurrent, merge, share, type Flow } from '../src/index.js';
import { liveBytes } from './support/memory.js';
import { temporaryFolder } from './support/process.js';
import { turn } from './support/time.js';

const MB = 2 ** 20;
const file = join(temporaryFolder(), 'zeros');
writeFileSync(file, '');
truncateSync(file, 100 * MB);

type Chain = (chunks: Flow<Buffer>) => AsyncIterable<Buffer | Buffer[]>;

/** The most memory in use, and the furthest that the file got ahead, behind a reader that stalls. */
async function readSlowly(chain: Chain, size: number) {
  const stream = createReadStream(file, { end: size - 1 });
  const peak = { memory: 0, ahead: 0 };
  let read = 0;
  let nextStall = 0;
  for await (const got of chain(iterate(stream, 'data').map(({ args }) => args[0] as Buffer))) {
    for (const chunk of [got].flat()) read += chunk.length;
    await turn();
    if (read < nextStall) continue;
    nextStall += size / 2 + 1;
    await vi.waitFor(() => expect(stream.isPaused()).toBe(true), { interval: 5, timeout: 10_000 });
    peak.memory = Math.max(peak.memory, await liveBytes());
    peak.ahead = Math.max(peak.ahead, stream.bytesRead - read);
  }
  expect(read).toBe(size);
  return peak;
}

test.each<[string, Chain]>([
  ['batch', (chunks) => chunks.batch({ size: 4 })],
  ['a timed batch', (chunks) => chunks.batch({ size: 4, within: 5 })],
  ['merge', (chunks) => merge(chunks, [])],
  ['share', (chunks) => share(chunks)],
  ['Readable.from', (chunks) => Readable.from(chunks)],
  ['mapConcurrent', (chunks) => mapConcurrent(chunks, (chunk) => chunk, { concurrency: 4 })],
])(
  'a slow reader behind %s pauses a file, and memory is flat at ten times the size',
  async (_, chain) => {
    const small = await readSlowly(chain, 10 * MB);
    const large = await readSlowly(chain, 100 * MB);
    expect(large.ahead).toBeLessThan(3 * MB);
    expect(large.memory - small.memory).toBeLessThan(3 * MB);
  },
);
