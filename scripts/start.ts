// A typed loop over a real WebSocket: `npm start`.
import { iterate, once } from 'emitloop';
import { WebSocket, WebSocketServer } from 'ws';

const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
server.on('connection', (peer) => {
  peer.send('hello');
  peer.ping('still there?');
  peer.send(Buffer.from([1, 2, 3]));
  peer.close(1000, 'bye');
});
await once(server, 'listening');
const address = server.address();
if (!address || typeof address === 'string') throw new Error('The server has no port.');

const socket = new WebSocket(`ws://127.0.0.1:${address.port}`);
const events = iterate(socket, ['open', 'message', 'ping', 'close'], { doneOn: 'close' });

for await (const { event, args } of events) {
  if (event === 'open') console.log('open');
  if (event === 'message') console.log('message', args[1] ? args[0] : String(args[0]));
  if (event === 'ping') console.log('ping', args[0].toString());
  if (event === 'close') console.log('close', args[0], args[1].toString());
}
server.close();
