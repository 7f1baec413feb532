// Typed socket.io events. Leave a handler out of `match`, and this no longer compiles.
import { iterate, once } from 'emitloop';
import { Server } from 'socket.io';
import { io, type Socket } from 'socket.io-client';
import { serve } from './loopback.js';

interface ToServer {
  chat: (room: string, text: string) => void;
  add: (a: number, b: number, reply: (sum: number) => void) => void;
}

await using http = await serve();
const server = new Server<ToServer>(http.server);

// Each socket's loop starts inside the event that announces it, before any message can come.
server.on('connection', (socket) => {
  iterate(socket, ['chat', 'add', 'disconnect'], { doneOn: 'disconnect', maxBuffered: 1000 })
    .match({
      chat: (room, text) => console.log(`#${room}: ${text}`),
      add: (a, b, reply) => reply(a + b),
      disconnect: (reason) => console.log('left:', reason),
    })
    .catch((error) => {
      // A client that floods, or that sends what its types forbid, costs only its own connection.
      console.error(error);
      socket.disconnect(true);
    });
});

const client: Socket<object, ToServer> = io(http.url, { transports: ['websocket'] });
try {
  const [peer] = (await once(server, 'connection', { timeout: 5000 })).args;
  client.emit('chat', 'lobby', 'hello');
  console.log('2 + 3 =', await client.timeout(5000).emitWithAck('add', 2, 3));
  client.disconnect();
  await once(peer, 'disconnect', { timeout: 5000 });
} finally {
  client.disconnect();
  await server.close();
}
