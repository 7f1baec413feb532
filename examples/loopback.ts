// What the examples that bring their own server have in common.
import { createServer, type RequestListener } from 'node:http';
import type { Server } from 'node:net';
import { once } from 'emitloop';
import { WebSocketServer, type WebSocket } from 'ws';

/** Listens on loopback, and gives the port. */
export async function listen(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = server.address();
  if (!address || typeof address === 'string') throw new Error('The server has no port.');
  return address.port;
}

/** An HTTP server on loopback, for `await using`. */
export async function serve(answer?: RequestListener) {
  const server = createServer(answer);
  return {
    server,
    url: `http://127.0.0.1:${await listen(server)}`,
    async [Symbol.asyncDispose]() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

/** A WebSocket server on loopback, for `await using`. */
export async function serveSockets(
  onConnection: (socket: WebSocket, path: string) => Promise<void>,
) {
  const http = await serve();
  new WebSocketServer({ server: http.server }).on('connection', (socket, { url = '/' }) => {
    onConnection(socket, url).catch(console.error);
  });
  return { ...http, url: http.url.replace('http', 'ws') };
}
