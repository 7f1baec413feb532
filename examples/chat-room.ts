// A chat room that evicts a client who has stopped reading. Each client has a bounded buffer, so a
// stalled one cannot slow the others down or fill the server's memory.
import { EventEmitter } from 'node:events';
import { iterate, once, OverflowError, subscribe } from 'emitloop';
import { WebSocket } from 'ws';
import { serveSockets } from './loopback.js';

const room = new EventEmitter<{ message: [text: string] }>().setMaxListeners(0);

const messagesOf = (socket: WebSocket) =>
  iterate(socket, 'message', { doneOn: 'close', stop: (socket) => socket.terminate() })
    .payloads()
    .map(String);

async function join(socket: WebSocket, name: string) {
  const outbox = subscribe<string>(
    ({ push }) => {
      room.on('message', push);
      // At an overflow the cleanup runs at once, even though the loop below is stuck in `send`.
      return () => {
        room.off('message', push);
        socket.terminate();
      };
    },
    { maxBuffered: 100 },
  );
  const receiving = messagesOf(socket).forEach((text) => room.emit('message', text));
  // A `send` fails only if the socket has closed, which `receiving` notices too.
  const sending = outbox.forEach((text) => new Promise((resolve) => socket.send(text, resolve)));
  try {
    await Promise.all([receiving.finally(() => outbox.close()), sending]);
    console.log(`${name} left`);
  } catch (error) {
    if (!(error instanceof OverflowError)) throw error;
    console.log(`${name} was evicted`);
  }
}

await using server = await serveSockets((socket, path) => join(socket, path.slice(1)));

const [ada, bob] = ['ada', 'bob'].map((name) => new WebSocket(`${server.url}/${name}`));
await using adaReceives = messagesOf(ada);
await Promise.all([once(ada, 'open'), once(bob, 'open')]);
bob.pause();

// The network's own buffers take some megabytes before the server notices that Bob has stalled.
const echoes: boolean[] = [];
async function say(text: string) {
  ada.send(text);
  echoes.push((await adaReceives.read({ timeout: 30_000 })) === text);
}
while (room.listenerCount('message') > 1) await say(String(echoes.length).padEnd(50_000));
await say('Is anyone there?');
console.log(`ada received every message: ${echoes.every(Boolean)}`);
bob.terminate();
