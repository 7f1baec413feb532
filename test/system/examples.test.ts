import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { range } from '../support/loops.js';
import { root, run, temporaryFolder } from '../support/process.js';
import { linesOf, startExample } from './programs.js';

test('the examples compile', async () => {
  expect(await run(join(root, 'node_modules/.bin/tsc'), ['--project', 'examples'])).toBe('');
});

test('the HTTP server works on four requests at once, and answers them all when it is stopped', async () => {
  const server = startExample('http-server');
  await server.printed('listening');
  const port = Number(server.output.stdout.match(/"port":(\d+)/)![1]);
  // Sent down one connection in one write, so that all have been received when the first starts.
  const socket = connect(port, '127.0.0.1');
  socket.write(
    range(10)
      .map((n) => `GET /${n} HTTP/1.1\r\nHost: test\r\n\r\n`)
      .join(''),
  );
  const answers = text(socket);
  await server.printed('/3 starts');
  server.child.kill('SIGINT');
  expect((await answers).match(/hello from \/\d/g)).toEqual(
    range(10).map((n) => `hello from /${n}`),
  );
  const { code, stdout } = await server.ended;
  const running = stdout.match(/\d+(?= running)/g)!.map(Number);
  expect([code, Math.max(...running)]).toEqual([0, 4]);
  expect(stdout).toMatch(/closing with [1-6] waiting[^]*all answered/);
});

describe('the CSV import', () => {
  const folder = temporaryFolder();
  const rows = ['id,name', '1,"Doe, Jo"', '2,Zoë'];

  async function load(content: string | Buffer, ...args: string[]) {
    writeFileSync(join(folder, 'input.csv'), content);
    return startExample('csv-to-postgres', [join(folder, 'input.csv'), ...args]).ended;
  }

  test('stores every row, in flat memory at ten times the size', async () => {
    const heaps = [];
    for (const count of [50_000, 500_000]) {
      const { stdout, stderr } = await startExample('csv-to-postgres', ['--sample', `${count}`])
        .ended;
      const hash = createHash('md5');
      for (let id = 1; id <= count; id++) hash.update(`(${id},"Customer, no. ${id}",Zürich)`);
      expect(JSON.parse(stdout.split('\n')[0])).toEqual({ rows: count, md5: hash.digest('hex') });
      expect(stderr).toContain(`[${'#'.repeat(30)}] 100%`);
      heaps.push(Number(stderr.match(/([\d.]+) MB/)![1]));
    }
    expect(heaps[1] - heaps[0]).toBeLessThan(5);
  });

  test.each([
    ['LF', rows.join('\n'), []],
    ['a BOM and CRLF', `\ufeff${rows.join('\r\n')}\r\n`, []],
    ['semicolons, if told', 'id;name\n1;Doe, Jo\n\n2;Zoë\n', ['--delimiter', ';']],
  ])('reads %s', async (_, content, args) => {
    expect(JSON.parse((await load(content, ...args)).stdout.split('\n')[1])).toEqual([
      { id: '1', name: 'Doe, Jo' },
      { id: '2', name: 'Zoë' },
    ]);
  });

  test.each([
    ['a malformed row', [...rows, '3,one,too many', '4,x'].join('\n'), 'on line 4'],
    ['an unnamed column', 'id,name,\n1,Jo,\n', 'must name every column'],
    ['Latin-1', Buffer.from(rows.join('\n'), 'latin1'), 'not UTF-8'],
    ['semicolons', 'id;name\n1;Jo\n', '--delimiter'],
  ])('stops at %s, and says why', async (_, content, message) => {
    expect(await load(content)).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });
});

test('the JSON parser gives its values, then its error', async () => {
  expect(await linesOf('json-parser')).toEqual([
    '{ id: 1 }',
    '{ id: 2 }',
    expect.stringContaining('Unexpected "o"'),
  ]);
});

test('the XML parser gives its events, then its error', async () => {
  expect(await linesOf('xml-parser')).toEqual([
    'tag books {}',
    'tag book {"id":"1"}',
    'text Emma',
    'Error: 1:51: duplicate attribute: id.',
  ]);
});

test('socket.io events reach their handlers', async () => {
  expect(await linesOf('socket-io')).toEqual([
    '#lobby: hello',
    '2 + 3 = 5',
    'left: client namespace disconnect',
  ]);
});

test("a child's output and exit come in one loop", async () => {
  const lines = await linesOf('child-process');
  expect(lines.toSorted()).toEqual(['err CAREFUL', 'exit 3', 'out ONE', 'out TWO']);
});

test("a model's answer streams, and a failure halfway reaches the catch", async () => {
  expect(await linesOf('openai-stream')).toEqual([
    'Once upon a time. [whole]',
    'Once upon a time [Error: The model is overloaded.]',
  ]);
});

test('the client never provokes a 429, and tries again only after the 503', async () => {
  expect(await linesOf('rate-limited-client')).toEqual([
    ...range(15).map((id) => (id === 13 ? '13: Error: HTTP 404' : `item /${id}`)),
    'the API answered {"200":14,"404":1,"503":1}',
  ]);
});

test('a snapshot and the live changes are stored with no gap, in order for each key', async () => {
  const lines = await linesOf('snapshot-then-live');
  const versionsOf = (account: string) =>
    lines.filter((line) => line.startsWith(account)).map((line) => Number(line.split(' ')[1]));
  expect(['ada', 'bob', 'cy'].map(versionsOf)).toEqual([
    [1, 2, 3, 4, 5],
    [1, 2, 3],
    [1, 2],
  ]);
});
