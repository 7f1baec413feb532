// Typed socket.io events. Leave a handler out of `match`, and this no longer compiles.
import { createServer } from 'node:http';
import { iterate, once } from 'emitloop';
import { Server } from 'socket.io';
import { io, type Socket } from 'socket.io-client';

interface ToServer {
  chat: (room: string, text: string) => void;
  add: (a: number, b: number, reply: (sum: number) => void) => void;
}

const http = createServer().listen(0, '127.0.0.1');
const server = new Server<ToServer>(http);
await once(http, 'listening');
const address = http.address();
if (!address || typeof address === 'string') throw new Error('The server has no port.');

// Each socket's loop starts inside the event that announces it, before any message can come.
server.on('connection', async (socket) => {
  await iterate(socket, ['chat', 'add', 'disconnect'], { doneOn: 'disconnect' }).match({
    chat: (room, text) => console.log(`#${room}: ${text}`),
    add: (a, b, reply) => reply(a + b),
    disconnect: (reason) => console.log('left:', reason),
  });
  await server.close();
});

const client: Socket<object, ToServer> = io(`http://127.0.0.1:${address.port}`, {
  transports: ['websocket'],
});
client.emit('chat', 'lobby', 'hello');
console.log('2 + 3 =', await client.emitWithAck('add', 2, 3));
client.disconnect();
