// A handshake over JSON messages. `eventsBy` turns their tags into events, so each step is typed.
import { ClosedError, iterate, once } from 'emitloop';
import { WebSocket } from 'ws';
import { serveSockets } from './loopback.js';

type Message =
  | { type: 'hello'; version: number; user: string }
  | { type: 'welcome'; session: number; user: string }
  | { type: 'news'; text: string };

const send = (socket: WebSocket, message: Message) => socket.send(JSON.stringify(message));

/** This trusts the peer's fields. For a peer that you do not control, validate them here. */
const parse = (data: unknown): Message => JSON.parse(String(data));

const messagesOf = (socket: WebSocket) =>
  iterate(socket, 'message', { doneOn: 'close', stop: (socket) => socket.close() })
    .payloads()
    .map(parse)
    .eventsBy('type');

await using server = await serveSockets(async (socket) => {
  await using messages = messagesOf(socket);
  const [hello] = (await messages.expect('hello', { timeout: 5000 })).args;
  if (hello.version !== 2) return socket.close(4001, 'bad version');
  send(socket, { type: 'welcome', session: 1, user: hello.user });
  for (const text of ['one', 'two']) send(socket, { type: 'news', text });
});

async function logIn(version: number) {
  const socket = new WebSocket(server.url);
  await using messages = messagesOf(socket);
  await once(socket, 'open', { timeout: 5000 });
  send(socket, { type: 'hello', version, user: 'ada' });
  const [welcome] = (await messages.expect('welcome', { timeout: 5000 })).args;
  console.log(`session ${welcome.session} of ${welcome.user}`);
  for await (const { event, args } of messages) {
    if (event === 'news') console.log(`news: ${args[0].text}`);
  }
}

await logIn(2);
try {
  await logIn(1);
} catch (error) {
  if (!(error instanceof ClosedError)) throw error;
  console.log(`refused at "${String(error.event)}": ${error.args?.join(' ')}`);
}
