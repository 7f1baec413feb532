// An HTTP server as a loop: four requests at a time, and Ctrl-C answers all that have come in.
import { createServer } from 'node:http';
import { finished } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { iterate, mapConcurrent, once } from 'emitloop';

const server = createServer().listen(Number(process.env.PORT ?? 0), '127.0.0.1');
const requests = iterate(server, 'request', {
  trace: (record) => record.type === 'end' && console.log(`closing with ${record.unread} waiting`),
});
await once(server, 'listening');
console.log('listening on', JSON.stringify(server.address()));

function shutDown() {
  server.close();
  requests.close();
}
process.once('SIGINT', shutDown).once('SIGTERM', shutDown);

let running = 0;
const outcomes = mapConcurrent(
  requests,
  async ({ args: [request, response] }) => {
    console.log(`${request.url} starts, ${++running} running`);
    await sleep(500); // a database, say
    running--;
    await finished(response.end(`hello from ${request.url}`));
  },
  { concurrency: 4, ordered: false, timeout: 30_000, errors: 'yield' },
);
try {
  for await (const outcome of outcomes) {
    if (outcome.status === 'fulfilled') continue;
    console.error('a request failed:', outcome.reason);
    outcome.item.args[1].destroy();
  }
  console.log('all answered');
} finally {
  server.close().closeAllConnections();
}
