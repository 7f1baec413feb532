// A socket that reconnects with backoff, as one flow. Leaving it hangs up, even while it is silent.
import { setTimeout as sleep } from 'node:timers/promises';
import { from, iterate, TimeoutError } from 'emitloop';
import { WebSocket, WebSocketServer } from 'ws';
import { serve } from './loopback.js';

const messagesFrom = (url: string) =>
  from(async function* ({ signal }) {
    for (let failures = 0; ; failures++) {
      // Hanging up while it connects is an 'error' too, which comes after the loop has left.
      const socket = new WebSocket(url, { handshakeTimeout: 5000 }).on('error', () => {});
      try {
        for await (const data of iterate(socket, 'message', {
          doneOn: 'close',
          signal,
        }).payloads()) {
          failures = 0;
          yield String(data);
        }
      } catch (error) {
        signal.throwIfAborted();
        console.log(String(error));
      } finally {
        socket.terminate();
      }
      const delay = Math.min(50 * 2 ** failures, 30_000);
      console.log(`again in ${delay} ms`);
      await sleep(delay, undefined, { signal });
    }
  });

// The server drops the first connection, refuses two, and falls silent on the fourth.
await using http = await serve();
const sockets = new WebSocketServer({ noServer: true });
const served = iterate(http.server, 'upgrade')
  .take(4)
  .forEach(({ args: [request, connection, head] }, attempt) => {
    if (attempt === 1 || attempt === 2) connection.end('HTTP/1.1 503 Busy\r\n\r\n');
    else
      sockets.handleUpgrade(request, connection, head, (peer) => {
        peer.send(`hello on attempt ${attempt + 1}`);
        if (attempt === 0) peer.close();
        else peer.on('close', () => console.log('the server saw the client leave'));
      });
  });

// Leaving this block aborts the generator's `signal`, and waits for its `finally`.
try {
  await using messages = messagesFrom(http.url.replace('http', 'ws'));
  for (;;) console.log(await messages.read({ timeout: 2000 }));
} catch (error) {
  if (!(error instanceof TimeoutError)) throw error;
  console.log('silent, so leaving');
}
await served;
