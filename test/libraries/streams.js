// Libraries whose sources end by themselves. `subject.js` says what a row gives.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import http2 from 'node:http2';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { sshChannel } from './ssh.js';
import { serve, streaming } from './subject.js';

const require = createRequire(import.meta.url);
const objects = { objectMode: true };
const lines = (source) => streaming(source, { send: (n) => source.write(`${n}\n`) });
const passThroughOf = (name) => () => streaming(new (require(name).PassThrough)(objects));

/** A model's answer, which the server writes a piece at a time. */
async function answer(ask, { opening, piece, closing, failure }) {
  const { server, url, dispose } = await serve();
  const source = ask({ apiKey: 'none', baseURL: url, maxRetries: 0 });
  const [, response] = await once(server, 'request');
  const post = (data) =>
    response.write(`${data.type ? `event: ${data.type}\n` : ''}data: ${JSON.stringify(data)}\n\n`);
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  opening.forEach(post);
  return {
    source,
    response,
    knowsItIsOver: true,
    send: (n) => post(piece(String(n))),
    end: () => (closing.forEach(post), response.end()),
    fail: () => (post(failure), response.end()),
    dispose: () => (source.on('abort', () => {}).abort(), dispose()),
  };
}

export const streams = {
  'node:stream': () => streaming(new PassThrough(objects)),
  'readable-stream 2': passThroughOf('readable-stream-2'),
  'readable-stream 3': passThroughOf('readable-stream-3'),
  'readable-stream 4': passThroughOf('readable-stream-4'),
  streamx: passThroughOf('streamx'),
  through2: () => streaming(require('through2').obj()),
  split2: () => lines(require('split2')()),
  'csv-parse': () => {
    const source = require('csv-parse').parse({ record_delimiter: '\n', relax_column_count: true });
    // It looks a few bytes ahead, so each write ends with the start of the next record.
    return streaming(source, { send: (n) => source.write(`${n}\n    `) });
  },
  'fast-csv': () => lines(require('fast-csv').parse()),
  ndjson: () => lines(require('ndjson').parse()),
  merge2() {
    const inner = new PassThrough(objects);
    const source = require('merge2')(inner);
    return streaming(source, { send: (n) => inner.write({ n }), end: () => inner.end() });
  },
  archiver() {
    const source = require('archiver')('tar');
    const send = (n) => void source.append(String(n), { name: `${n}.txt` });
    return streaming(source, { send, end: () => void source.finalize(), isBytes: true });
  },
  async got() {
    const { server, url, dispose } = await serve();
    const source = require('got').stream(url);
    const [, response] = await once(server, 'request');
    response.flushHeaders();
    await once(source, 'response');
    return streaming(source, {
      send: (n) => response.write(String(n)),
      end: () => response.end(),
      fail: () => response.destroy(),
      dispose: () => (source.on('error', () => {}).destroy(), dispose()),
      isBytes: true,
    });
  },
  async ssh2() {
    const { channel, peer, dispose } = await sshChannel();
    return streaming(channel.end(), {
      send: (n) => peer.write(String(n)),
      end: () => peer.end(),
      // A channel has no failure of its own, and keeps no record of one.
      fail: () => (channel.emit('error', new Error('failed')), peer.end()),
      forgetsFailure: true,
      isBytes: true,
      dispose,
    });
  },
  duplexify() {
    const inner = new PassThrough(objects).on('error', () => {});
    return streaming(require('duplexify').obj(inner, inner));
  },
  'tar-stream'() {
    const pack = require('tar-stream').pack();
    const send = (n) => pack.entry({ name: `${n}.txt` }, String(n)).on('error', () => {});
    return streaming(pack, { send, end: () => pack.finalize(), isBytes: true });
  },
  'vinyl-fs'() {
    const folder = mkdtempSync(join(tmpdir(), 'emitloop-'));
    const source = require('vinyl-fs').dest(folder);
    const Vinyl = require('vinyl');
    return streaming(source, {
      send: (n) => source.write(new Vinyl({ path: join(process.cwd(), `${n}.txt`) })),
      dispose: () => rmSync(folder, { recursive: true }),
    });
  },
  async undici() {
    const { server, url, dispose } = await serve();
    const asked = require('undici').request(url, { reset: true });
    const [, response] = await once(server, 'request');
    response.flushHeaders();
    const { body } = await asked;
    return streaming(body, {
      send: (n) => response.write(String(n)),
      end: () => response.end(),
      fail: () => response.destroy(),
      dispose: () => (body.on('error', () => {}).destroy(), dispose()),
      isBytes: true,
    });
  },
  async 'node:http2'() {
    const { server, url, dispose } = await serve(http2.createServer());
    const client = http2.connect(url);
    const source = client.request();
    const [peer] = await once(server, 'stream');
    peer.on('error', () => {}).respond();
    return streaming(source, {
      send: (n) => peer.write(String(n)),
      end: () => peer.end(),
      fail: () => peer.destroy(new Error('failed')),
      dispose: () => (client.destroy(), dispose()),
      isBytes: true,
    });
  },
  async '@grpc/grpc-js'() {
    const grpc = require('@grpc/grpc-js');
    const [pack, unpack] = [(value) => Buffer.from(JSON.stringify(value)), JSON.parse];
    const server = new grpc.Server();
    const called = new Promise((resolve) =>
      server.register('/a/b', resolve, pack, unpack, 'serverStream'),
    );
    const port = await new Promise((resolve) =>
      server.bindAsync('127.0.0.1:0', grpc.ServerCredentials.createInsecure(), (_, port) =>
        resolve(port),
      ),
    );
    const client = new grpc.Client(`ipv4:127.0.0.1:${port}`, grpc.credentials.createInsecure(), {
      'grpc.enable_http_proxy': 0,
    });
    const source = client.makeServerStreamRequest('/a/b', pack, unpack, {});
    const peer = await called;
    return streaming(source, {
      send: (n) => peer.write({ n }),
      end: () => peer.end(),
      fail: () => peer.emit('error', new Error('failed')),
      dispose: () => (source.on('error', () => {}), client.close(), server.forceShutdown()),
      // It emits its error by hand, and keeps no record of it.
      forgetsFailure: true,
    });
  },
  async openai(requestOptions) {
    const chunk = (delta, finish_reason) => ({
      id: '1',
      choices: [{ index: 0, delta, finish_reason }],
    });
    const ask = (options) =>
      new (require('openai').OpenAI)(options).chat.completions.stream(
        {
          model: 'any',
          messages: [],
        },
        requestOptions,
      );
    const subject = await answer(ask, {
      opening: [chunk({ role: 'assistant' })],
      piece: (content) => chunk({ content }),
      closing: [chunk({}, 'stop')],
      failure: { error: { message: 'failed' } },
    });
    return { ...subject, name: 'content' };
  },
  async '@anthropic-ai/sdk'(requestOptions) {
    const ask = (options) =>
      new (require('@anthropic-ai/sdk').Anthropic)(options).messages.stream(
        {
          model: 'any',
          max_tokens: 9,
          messages: [],
        },
        requestOptions,
      );
    const subject = await answer(ask, {
      opening: [
        { type: 'message_start', message: { role: 'assistant', content: [], usage: {} } },
        { type: 'content_block_start', index: 0, content_block: { type: 'text', text: '' } },
      ],
      piece: (text) => ({
        type: 'content_block_delta',
        index: 0,
        delta: { type: 'text_delta', text },
      }),
      closing: [{ type: 'content_block_stop', index: 0 }, { type: 'message_stop' }],
      failure: { type: 'error', error: { message: 'failed' } },
    });
    return { ...subject, name: 'text' };
  },
};
