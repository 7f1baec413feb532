// Serves one snippet of docs/serving.md on loopback, and plays its feed as the lines of stdin say.
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { createAdaptorServer } from '@hono/node-server';

const url = pathToFileURL(process.argv[2]);
const { chat } = await import(new URL('feed.js', url));
const snippet = await import(url);
await snippet.app?.ready();
const server =
  snippet.server ??
  snippet.app?.server ??
  // The adapter would otherwise put a `Response` of its own in the place of Node's.
  createAdaptorServer({ fetch: snippet.GET, overrideGlobalObjects: false });

let clientHasLeft;
server.on('connection', (socket) => {
  clientHasLeft = new Promise((resolve) => socket.on('close', () => setImmediate(resolve)));
  clientHasLeft.then(() => console.log('disconnected'));
});

/** For a handler that is still awaiting something when its client leaves. */
globalThis.outlastClient = async () => {
  console.log('stalling');
  await clientHasLeft;
  setImmediate(() => console.log('went on'));
};

await once(server.listen(0, '127.0.0.1'), 'listening');
console.log(`http://127.0.0.1:${server.address().port} is up`);

for await (const line of createInterface(process.stdin)) {
  const [command, argument] = line.split(' ');
  if (command === 'count')
    console.log(
      `count ${argument}: ${chat.listenerCount('message')} of ${chat.eventNames().length}.`,
    );
  else chat.emit(command, argument);
}
process.exit();
