import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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

test('a reconnecting socket delivers all that it has received at close()', async () => {
  const { code, stdout, stderr } = await startExample('reconnect', ['--burst']).ended;
  expect([code, stderr]).toEqual([0, '']);
  expect(stdout.match(/news \d+/g)).toEqual(range(10).map((n) => `news ${n + 1}`));
  expect(stdout).toContain('the server saw the client leave');
});

test('a handshake over JSON messages needs no cast, and says why the peer closed', async () => {
  expect(readFileSync(join(root, 'examples/json-handshake.ts'), 'utf8')).not.toMatch(
    /^(?!\s*\/[/*]).*\b(as|any)\b/m,
  );
  expect(await linesOf('json-handshake')).toEqual([
    'session 1 of ada',
    'news: one',
    'news: two',
    'refused at "close": 4001 bad version',
  ]);
});

/** Runs the requests example, and counts the functions and blocks that ran in it and in emitloop. */
async function operationsFor(count: number) {
  const coverage = join(folder, `coverage-${count}`);
  const ended = await startExample('requests', [`${count}`], { NODE_V8_COVERAGE: coverage }).ended;
  expect(ended).toEqual({
    code: 0,
    stderr: '',
    stdout: `${count} of ${count} replies are right\nThe connection has closed.\nThe connection has closed.\n`,
  });
  const scripts = readdirSync(coverage)
    .flatMap((file) => JSON.parse(readFileSync(join(coverage, file), 'utf8')).result)
    .filter(({ url }) => /\/(dist|examples)\//.test(url) && !url.includes('node_modules'));
  rmSync(coverage, { recursive: true });
  return scripts
    .flatMap(({ functions }) => functions.flatMap(({ ranges }) => ranges))
    .reduce((sum, { count }) => sum + count, 0);
}

test('replies reach their requests by id, in work that is linear up to 2,000 in flight', async () => {
  const growth = (await operationsFor(2000)) / (await operationsFor(200));
  expect(growth).toBeGreaterThan(5);
  expect(growth).toBeLessThan(11);
});

test('a chat room evicts a stalled client, and the other loses no message', async () => {
  expect(await linesOf('chat-room')).toEqual([
    'bob was evicted',
    'ada received every message: true',
    'ada left',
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
