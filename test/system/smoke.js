// Runs beside the installed tarball, on each runtime.
import { EventEmitter } from 'node:events';
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { Channel, from, iterate, mapConcurrent, merge, once } from 'emitloop';

const door = new EventEmitter();
const seen = [];
const matched = iterate(door, 'knock', { yieldEvery: 1 }).match({ knock: (n) => seen.push(n) });
door.emit('knock', 1);
door.emit('knock', 2);
door.emit('error', 'broken');

const channel = new Channel();
await channel.write(1);
channel.close();

const closed = new Readable({ read() {} });
const cut = iterate(closed, 'data').toArray();
closed.destroy();

const unread = iterate(door, 'knock');
const names = (flow) => flow.map(({ event }) => event).toArray();
const [error, premature] = await Promise.all(
  [matched, cut].map((loop) => loop.catch((error) => error)),
);
const results = {
  matched: [...seen, error],
  premature: premature.code,
  stream: await names(iterate(Readable.from(['a', 'b']), ['data', 'end'], { highWaterMark: 1 })),
  lines: await iterate(createInterface({ input: createReadStream('lines.txt') }), 'line').reduce(
    (count) => count + 1,
    0,
  ),
  merged: (await merge(channel, new Blob(['x']).stream()).toArray()).length,
  doubled: await mapConcurrent(from([1, 2, 3]), async (n) => n * 2, { concurrency: 2 })
    .batch({ size: 2 })
    .toArray(),
  timedOut: await once(new EventTarget(), 'never', { timeout: 1 }).catch((error) => error.name),
  disposed: await unread[Symbol.asyncDispose]().then(() => door.eventNames()),
};
console.log(JSON.stringify(results));
