// Libraries at their real work, where a wrong call or a wrong guess would do harm.
import assert from 'node:assert/strict';
import events from 'node:events';
import { createReadStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { after, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { concat, from, iterate, once, subscribe } from '../../dist/index.js';
import { openKnex } from './knex.js';
import { boom, first, values } from './rows.js';
import { sshChannel } from './ssh.js';
import { serve } from './subject.js';

const require = createRequire(import.meta.url);
const root = mkdtempSync(join(tmpdir(), 'emitloop-'));
after(() => rmSync(root, { recursive: true }));

const NAMES = ['a.txt', 'b.txt', 'c.txt'];
function folderOfFiles() {
  const folder = mkdtempSync(join(root, 'files-'));
  for (const name of NAMES) writeFileSync(join(folder, name), name);
  return folder;
}

function archive() {
  const zip = require('archiver')('zip');
  for (const name of NAMES) zip.append(name, { name });
  void zip.finalize();
  return zip;
}

/** The request of a real upload of three files. */
async function upload(t) {
  const { server, url, dispose } = await serve();
  const body = new FormData();
  for (const name of NAMES) body.append('file', new Blob([name.repeat(20_000)]), name);
  const sent = fetch(url, { method: 'POST', body });
  const [request, response] = await events.once(server, 'request');
  t.after(async () => (response.end(), await sent, dispose()));
  return request;
}

test('a knex insert runs once, and not at all if it is only listened to', async () => {
  const { knex, countNotes } = await openKnex();
  const query = knex('notes').insert({ text: 'hello' });
  await iterate(query, 'query').return();
  await subscribe(({ push }) => (query.on('query', push), () => query.off('query', push))).return();
  const sent = once(query, 'query');
  await query;
  assert.match(first(await sent).sql, /^insert/);
  await sleep(20);
  assert.equal(countNotes(), 1);
});

test('leaving a loop does not send a superagent request', async (t) => {
  const { server, url, dispose } = await serve();
  t.after(dispose);
  let count = 0;
  server.on('request', (_, response) => response.end(String(++count)));
  await iterate(require('superagent').post(url), 'progress').return();
  await sleep(50);
  const request = require('superagent').post(url);
  const answered = once(request, 'response');
  await request;
  assert.deepEqual([first(await answered).status, count], [200, 1]);
});

test("a loop over got's promise leaves while the answer is still out", async (t) => {
  const { server, url, dispose } = await serve();
  t.after(dispose);
  const asked = require('got')(url, { retry: 0 });
  const requested = once(asked, 'request');
  const [, response] = await events.once(server, 'request');
  await requested;
  response.end('late');
  assert.equal((await asked).body, 'late');
});

test('break neither waits for an execa child nor throws its failure', async () => {
  const { execa } = await import('execa');
  const program = 'process.send("ready"); process.on("message", () => process.exit(3))';
  const child = execa(process.execPath, ['-e', program], { ipc: true });
  for await (const { args } of iterate(child, 'message')) if (args[0] === 'ready') break;
  await child.sendMessage('stop');
  await assert.rejects(child, { exitCode: 3 });
});

test('flatMap reads the lines of an execa child, and throws its failure', async () => {
  const { execa } = await import('execa');
  const run = (code) => execa(process.execPath, ['-e', `console.log("a"); process.exit(${code})`]);
  assert.deepEqual(await from([0, 0]).flatMap(run).toArray(), ['a', 'a']);
  await assert.rejects(from([3]).flatMap(run).toArray(), { exitCode: 3 });
});

test('readable-stream 2 ends, though it is destroyed while we hold all its items', async () => {
  const stream = new (require('readable-stream-2').Readable)({ objectMode: true, read() {} });
  const flow = iterate(stream, 'data', { highWaterMark: 2, idleTimeout: 2000 });
  for (const item of [1, 2, 3, 4, null]) stream.push(item);
  await sleep(5);
  stream.destroy();
  assert.equal((await flow.toArray()).length, 4);
});

test("Bluebird's promises are waited for, and their failures heard", async () => {
  const Bluebird = require('bluebird');
  const failLater = () => Bluebird.delay(5).throw(boom);
  const door = new events();
  await assert.rejects(subscribe(() => Bluebird.resolve(failLater)).return(), boom);
  await assert.rejects(iterate({ on: door.on.bind(door), off: failLater }, 'x').return(), boom);
  const flow = iterate(door, 'x', { onEmit: failLater });
  door.emit('x');
  await assert.rejects(flow.toArray(), boom);
});

test('bottleneck keeps one listener for each name, however many loops have run', async () => {
  const limiter = new (require('bottleneck'))({ maxConcurrent: 1 });
  for (let round = 0; round < 5; round++) {
    const done = iterate(limiter, 'done', { doneOn: 'idle' });
    await limiter.schedule(async () => round);
    assert.equal((await done.toArray()).length, 1);
  }
  assert.deepEqual(
    ['done', 'idle'].map((name) => limiter.Events.listenerCount(name)),
    [1, 1],
  );
});

test('readable-stream 3 flows again after a wait for readable', async () => {
  const stream = new (require('readable-stream-3').PassThrough)();
  const readable = once(stream, 'readable');
  stream.end('x');
  await readable;
  await sleep(1);
  assert.equal(String(await values(iterate(stream.resume(), 'data')).toArray()), 'x');
});

test('a multiparty upload gives all its files, and then its close', async (t) => {
  const form = new (require('multiparty').Form)({ uploadDir: root });
  const [flow, closed] = [iterate(form, ['file', 'close']), once(form, 'close')];
  form.parse(await upload(t));
  const got = await flow.map(({ event, args }) => args[1]?.originalFilename ?? event).toArray();
  assert.deepEqual([got, (await closed).event], [[...NAMES, 'close'], 'close']);
});

test('a busboy upload gives all its files', async (t) => {
  const request = await upload(t);
  const parser = request.pipe(require('busboy')({ headers: request.headers }));
  const sizes = iterate(parser, 'file').map(async ({ args }) => (await buffer(args[1])).length);
  assert.deepEqual(await sizes.toArray(), [100_000, 100_000, 100_000]);
});

for (const input of ['ended', 'open']) {
  test(`an ssh2 channel whose input is ${input} gives its close, with the exit code`, async (t) => {
    const { channel, peer, dispose } = await sshChannel();
    t.after(dispose);
    const flow = iterate(input === 'ended' ? channel.end() : channel, ['data', 'close']);
    peer.write('out');
    peer.exit(7);
    peer.eof();
    await sleep(50);
    peer.close();
    assert.deepEqual((await values(flow).toArray()).map(String), ['out', '7']);
  });
}

test("unzipper gives archiver's entries and ends well, and throws at a broken archive", async () => {
  const paths = (parser) =>
    values(iterate(parser, 'entry')).map((entry) => (entry.autodrain(), entry.path));
  const { Parse } = require('unzipper');
  assert.deepEqual(await paths(archive().pipe(Parse())).toArray(), NAMES);
  await assert.rejects(paths(Parse().end(Buffer.from('no archive at all'))).toArray(), /signature/);
});

test('yauzl gives its entries as they are asked for', async () => {
  const bytes = Buffer.concat(await values(iterate(archive(), 'data')).toArray());
  const zip = await new Promise((resolve) =>
    require('yauzl').fromBuffer(bytes, { lazyEntries: true }, (_, opened) => resolve(opened)),
  );
  const entries = values(iterate(zip, 'entry', { doneOn: 'end' }));
  zip.readEntry();
  assert.deepEqual(await entries.map((each) => (zip.readEntry(), each.fileName)).toArray(), NAMES);
});

test('fast-glob gives its files or its error, though it is read late', async () => {
  const late = (cwd) => concat([sleep(50, 'first')], require('fast-glob').stream('*', { cwd }));
  const folder = folderOfFiles();
  assert.deepEqual((await late(folder).toArray()).sort(), [...NAMES, 'first']);
  await assert.rejects(late(join(folder, 'a.txt')).toArray(), { code: 'ENOTDIR' });
});

test('readdirp and chokidar give the files of a folder', async (t) => {
  const folder = folderOfFiles();
  const listed = from(require('readdirp').readdirp(folder)).map(({ path }) => path);
  assert.deepEqual((await listed.toArray()).sort(), NAMES);
  const watcher = require('chokidar').watch('.', { cwd: folder });
  t.after(() => watcher.close());
  const added = await values(iterate(watcher, 'add', { doneOn: 'ready' })).toArray();
  assert.deepEqual(added.sort(), NAMES);
});

test("sax's stream, which wraps its on, gives its tags and keeps no listener", async () => {
  const file = join(root, 'page.xml');
  writeFileSync(file, '<a><b/></a>');
  const parser = createReadStream(file).pipe(require('sax').createStream(true));
  const tags = values(iterate(parser, 'opentag', { doneOn: 'end' })).map(({ name }) => name);
  assert.deepEqual([await tags.toArray(), parser.listenerCount('opentag')], [['a', 'b'], 0]);
});

test("a file handle's lines end with the file", async () => {
  const lines = iterate((await open(import.meta.filename)).readLines(), 'line');
  const text = readFileSync(import.meta.filename, 'utf8');
  assert.equal(`${(await values(lines).toArray()).join('\n')}\n`, text);
});

test('minipass loses nothing to our pause at close()', async () => {
  const source = new (require('minipass').Minipass)({ objectMode: true });
  const flow = iterate(source, 'data', { backpressure: true, highWaterMark: 2 });
  for (const n of [1, 2, 3, 4]) source.write(n);
  flow.close();
  assert.deepEqual(await values(flow).toArray(), [1, 2, 3, 4]);
});
