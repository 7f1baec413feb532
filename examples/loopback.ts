// What the examples that bring their own server have in common.
import { createServer, type RequestListener } from 'node:http';
import { once } from 'emitloop';

/** An HTTP server on loopback, for `await using`. */
export async function serve(answer?: RequestListener) {
  const server = createServer(answer).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const address = server.address();
  if (!address || typeof address === 'string') throw new Error('The server has no port.');
  return {
    server,
    url: `http://127.0.0.1:${address.port}`,
    async [Symbol.asyncDispose]() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
