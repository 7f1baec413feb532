import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { range } from '../support/loops.js';
import { root, temporaryFolder } from '../support/process.js';
import { linesOf, openClient, startExample } from './programs.js';

const folder = temporaryFolder();

test.each(['handshake', 'reconnect', 'sse-rooms', 'watcher'])(
  '%s needs no timer, controller or outside variable of its own',
  (name) => {
    const code = readFileSync(join(root, `examples/${name}.ts`), 'utf8');
    expect(code).not.toMatch(/set(Timeout|Interval)\(|AbortController|Promise\.race|^ *let /m);
  },
);

test('a handshake loses none of the lines that come at once, and names a wrong step', async () => {
  expect(await linesOf('handshake')).toEqual([
    'server v1',
    'news one',
    'news two',
    'server v1',
    expect.stringMatching(/"ready".*"denied"/),
  ]);
});

test('a socket reconnects with backoff, and hangs up when it is left while silent', async () => {
  expect(await linesOf('reconnect')).toEqual([
    'hello on attempt 1',
    'again in 50 ms',
    'Error: Unexpected server response: 503',
    'again in 100 ms',
    'Error: Unexpected server response: 503',
    'again in 200 ms',
    'hello on attempt 4',
    'silent, so leaving',
    'the server saw the client leave',
  ]);
});

test('each room gets its own events and a heartbeat, and a client that leaves is let go', async () => {
  const server = startExample('sse-rooms', [], { HEARTBEAT_MS: '100' });
  await server.printed('listening');
  const [url] = server.output.stdout.match(/http:\/\/[\d.:]+/)!;
  const [lobby, attic] = [openClient(`${url}/lobby`), openClient(`${url}/attic`)];
  await Promise.all([lobby.received(': heartbeat'), attic.received(': heartbeat')]);

  await fetch(`${url}/lobby`, { method: 'POST', body: 'hello' });
  await fetch(`${url}/attic`, { method: 'POST', body: range(500).join('\n') });
  await attic.received('data: "499"\n\n: heartbeat');
  await lobby.received('data: "hello"\n\n: heartbeat');
  expect(lobby.body().match(/data: .*/g)).toEqual(['data: "hello"']);
  expect(attic.body()).not.toContain('hello');

  lobby.leave();
  await server.printed('left lobby, 1 listening');
  server.child.kill('SIGINT');
  expect(await server.ended).toEqual({
    code: 0,
    stdout: expect.stringContaining('left attic, 0 listening'),
    stderr: '',
  });
});

test('the watcher builds once for each burst, with all of its paths', async () => {
  const watcher = startExample('watcher', [folder]);
  const builds = () => watcher.output.stdout.match(/built .*/g);
  await watcher.printed('watching');
  for (const name of ['b', 'a', 'c', 'a']) writeFileSync(join(folder, name), 'one');
  await watcher.printed('built');
  rmSync(join(folder, 'b'));
  writeFileSync(join(folder, 'c'), 'three');
  await vi.waitFor(() => expect(builds()).toHaveLength(2), 60_000);
  watcher.child.kill('SIGINT');
  expect(await watcher.ended).toMatchObject({ code: 0, stderr: '' });
  expect(builds()).toEqual([
    'built a (3 bytes), b (3 bytes), c (3 bytes)',
    'built b (ENOENT), c (5 bytes)',
  ]);
});
