// A socket that reconnects with backoff, as one flow. Leaving it hangs up, even while it is silent.
// With `--burst`, it shows that `close()` still delivers every message that has been received.
import { setTimeout as sleep } from 'node:timers/promises';
import { from, iterate, TimeoutError } from 'emitloop';
import { WebSocket, WebSocketServer } from 'ws';
import { serve } from './loopback.js';

/** Yields once for each attempt, after its delay. The item is a function that resets the delay. */
const attempts = () =>
  from(async function* ({ signal }) {
    for (let failures = 0; ; failures++) {
      yield () => (failures = 0);
      const delay = Math.min(50 * 2 ** failures, 30_000);
      console.log(`again in ${delay} ms`);
      await sleep(delay, undefined, { signal });
    }
  });

/** The messages of one connection. A failure is logged, and ends only this flow. */
const connect = (url: string, onMessage: () => void) =>
  iterate(new WebSocket(url, { handshakeTimeout: 5000 }), 'message', {
    doneOn: 'close',
    onEmit: onMessage,
    stop: (socket) => socket.terminate(),
  }).through(async function* (messages, { signal }) {
    try {
      for await (const { args } of messages) yield String(args[0]);
    } catch (error) {
      signal.throwIfAborted();
      console.log(String(error));
    }
  });

// `flatMap` passes `close()` on to the current connection, which then delivers its buffered messages.
// A loop inside the generator would be aborted instead, and would drop them.
const messagesFrom = (url: string) => attempts().flatMap((reset) => connect(url, reset));

// The server drops the first connection, refuses two, and falls silent on the fourth.
const isBurst = process.argv.includes('--burst');
await using http = await serve();
const sockets = new WebSocketServer({ noServer: true });
const served = iterate(http.server, 'upgrade')
  .take(4)
  .forEach(({ args: [request, connection, head] }, attempt) => {
    if (attempt === 1 || attempt === 2) connection.end('HTTP/1.1 503 Busy\r\n\r\n');
    else
      sockets.handleUpgrade(request, connection, head, (peer) => {
        // Corking makes the messages arrive together.
        connection.cork();
        peer.send(`hello on attempt ${attempt + 1}`);
        if (isBurst && attempt === 3) for (let n = 1; n <= 10; n++) peer.send(`news ${n}`);
        connection.uncork();
        if (attempt === 0) peer.close();
        else peer.on('close', () => console.log('the server saw the client leave'));
      });
  });

// Leaving this block hangs up, or ends the wait for the next attempt.
try {
  await using messages = messagesFrom(http.url.replace('http', 'ws'));
  if (isBurst) {
    for await (const message of messages) {
      console.log(message);
      if (message === 'news 1') messages.close();
    }
  } else {
    for (;;) console.log(await messages.read({ timeout: 2000 }));
  }
} catch (error) {
  if (!(error instanceof TimeoutError)) throw error;
  console.log('silent, so leaving');
}
await served;
