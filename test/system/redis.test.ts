import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, test, vi } from 'vitest';
import { temporaryFolder } from '../support/process.js';
import { findProgram, start, startExample } from './programs.js';

const folder = temporaryFolder();

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

async function startRedis(port: number) {
  const program = findProgram('redis-server', 'REDIS_SERVER', 'apt-get install redis-server');
  const server = start(program, [
    '--port',
    `${port}`,
    '--bind',
    '127.0.0.1',
    '--save',
    '',
    '--dir',
    folder,
  ]);
  await server.printed('Ready to accept connections');
  return server;
}

const envFor = (port: number) => ({ REDIS_URL: `redis://127.0.0.1:${port}` });

test('the pub/sub loop survives a restart of the server, and unsubscribes as it leaves', async () => {
  const port = await freePort();
  // Redis answers with the number of subscribers, so this tries until the example has subscribed.
  const publish = (message: string) =>
    vi.waitFor(async () => {
      const reply = text(connect(port, '127.0.0.1').end(`PUBLISH news ${message}\r\n`));
      expect(await reply).toBe(':1\r\n');
    }, 60_000);

  const first = await startRedis(port);
  const example = startExample('redis-pubsub', [], envFor(port));
  await publish('before');
  await example.printed('before');
  first.child.kill('SIGKILL');
  await first.ended;
  await startRedis(port);
  await publish('after');
  await publish('quit');
  expect(await example.ended).toMatchObject({
    code: 0,
    stdout: 'news: before\nnews: after\nsubscriptions left: 0\nthe loop has left\n',
  });
});

test("a BullMQ worker's outcomes come as a loop", async () => {
  const port = await freePort();
  await startRedis(port);
  expect(await startExample('bullmq-worker', [], envFor(port)).ended).toMatchObject({
    code: 0,
    stdout: 'the root of 9 is 3\n-1 failed: no real root\nthe root of 16 is 4\n',
  });
});
