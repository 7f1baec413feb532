// Each row of "Libraries that need another call" in docs/edge-cases.md: the trouble, and the call that works.
import assert from 'node:assert/strict';
import http2 from 'node:http2';
import { createRequire } from 'node:module';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { iterate, once, subscribe } from '../../dist/index.js';
import { first } from './rows.js';
import { serve } from './subject.js';
import { loadEasel } from './widgets.js';

const require = createRequire(import.meta.url);

/** Writes 30 chunks through compression, and returns the gzip stream's count of 'drain' listeners. */
async function drainListenersAfter(t, write) {
  const app = require('express')().use(require('compression')());
  const { server, url, dispose } = await serve();
  t.after(dispose);
  server.on('request', app);
  const chunk = 'x'.repeat(100_000);
  const counted = new Promise((resolve, reject) =>
    app.get('/', (_, response) => {
      response.type('text').flushHeaders();
      // Once the headers are sent, this `on` returns the gzip stream.
      const gzip = response.on('drain', () => {}).setMaxListeners(0);
      const before = gzip.listenerCount('drain');
      write(response, Array(30).fill(chunk))
        .then(() => resolve(gzip.listenerCount('drain') - before), reject)
        .finally(() => response.end());
    }),
  );
  assert.equal((await (await fetch(url)).text()).length, 30 * chunk.length);
  return counted;
}

test("compression keeps each once's 'drain' listener, and only one of a loop", async (t) => {
  const byOnce = await drainListenersAfter(t, async (response, chunks) => {
    for (const chunk of chunks) if (!response.write(chunk)) await once(response, 'drain');
  });
  const byLoop = await drainListenersAfter(t, async (response, chunks) => {
    const drains = iterate(response, 'drain');
    for (const chunk of chunks) if (!response.write(chunk)) await drains.read();
    await drains.return();
  });
  assert.deepEqual([byOnce, byLoop], [30, 1]);
});

test("EaselJS keeps the listener of its on, and removes addEventListener's", async () => {
  const { Shape } = loadEasel();
  const keepsListener = async (options) => {
    const shape = new Shape();
    const clicked = once(shape, 'click', options);
    shape.dispatchEvent('click');
    assert.equal(first(await clicked).type, 'click');
    return shape.hasEventListener('click');
  };
  assert.equal(await keepsListener({}), true);
  assert.equal(await keepsListener({ via: ['addEventListener', 'removeEventListener'] }), false);
});

test("http2-wrapper's response comes after its 'finish', so doneOn names 'close'", async (t) => {
  const { request } = require('http2-wrapper');
  const { server, port, dispose } = await serve(http2.createServer());
  server.on('request', (_, response) => response.end('hello'));
  const session = http2.connect(`http://127.0.0.1:${port}`);
  t.after(() => (session.destroy(), dispose()));
  const sent = request(`http://127.0.0.1:${port}`, { h2session: session }).end();
  const responded = once(sent, 'response', { doneOn: 'close' });
  await assert.rejects(once(sent, 'response'), { name: 'ClosedError' });
  assert.equal(await text(first(await responded)), 'hello');
});

test('a socket that is connected again needs a new loop after connect(), or subscribe', async (t) => {
  const { port, dispose } = await serve(net.createServer((peer) => peer.end('hello')));
  t.after(dispose);
  const socket = new net.Socket().setEncoding('utf8');
  const connect = () => socket.connect(port, '127.0.0.1');
  const read = () => iterate(socket, 'data').payloads().toArray();
  const all = subscribe(({ push }) => (socket.on('data', push), () => socket.off('data', push)));
  connect();
  assert.deepEqual(await read(), ['hello']);
  assert.deepEqual(await read(), []);
  connect();
  assert.deepEqual(await read(), ['hello']);
  assert.deepEqual(await all.take(2).toArray(), ['hello', 'hello']);
});
