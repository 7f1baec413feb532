// Requests and replies by id, on one socket. One loop passes each reply to the `once` that waits for
// its id. A `once` on the socket with a `filter` would test every reply against every request.
import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { iterate, once } from 'emitloop';
import { WebSocket } from 'ws';
import { serveSockets } from './loopback.js';

type Message = { id: string; value: number };

const messagesOf = (socket: WebSocket) =>
  iterate(socket, 'message', { doneOn: 'close', stop: (socket) => socket.close() })
    .payloads()
    .map((data): Message => JSON.parse(String(data)));

async function connect(url: string) {
  const socket = new WebSocket(url);
  const replies = new EventEmitter<Record<string, [value: number]>>();
  const closed = new AbortController();
  messagesOf(socket)
    .forEach(({ id, value }) => replies.emit(`reply ${id}`, value))
    .then(
      () => closed.abort(new Error('The connection has closed.')),
      (error) => closed.abort(error),
    );
  await once(socket, 'open', { timeout: 5000 });

  return async function request(value: number) {
    const id = randomUUID();
    // All the waits share one listener on the signal, which also fails a request that comes too late.
    const reply = once(replies, `reply ${id}`, { signal: closed.signal, timeout: 30_000 });
    socket.send(JSON.stringify({ id, value }));
    return (await reply).args[0];
  };
}

const count = Number(process.argv[2] ?? 2000);

// The server waits until all the requests are in flight, and squares them in reverse order. It hangs
// up at the next request.
await using server = await serveSockets(async (socket) => {
  await using requests = messagesOf(socket);
  const waiting: Message[] = [];
  while (waiting.length < count) waiting.push(await requests.read());
  for (const { id, value } of waiting.reverse())
    socket.send(JSON.stringify({ id, value: value ** 2 }));
  await requests.read();
});

const request = await connect(server.url);
const squares = await Promise.all(Array.from({ length: count }, (_, n) => request(n)));
console.log(
  `${squares.filter((square, n) => square === n ** 2).length} of ${count} replies are right`,
);
for (const n of [1, 2]) await request(n).catch((error) => console.log(error.message));
