// Server-sent events by room, with a heartbeat. `GET /<room>` listens, and `POST /<room>` speaks.
import { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { finished, pipeline } from 'node:stream/promises';
import { iterate, once } from 'emitloop';
import { serve } from './loopback.js';

const chat = new EventEmitter<{ message: [{ room: string; text: string }] }>().setMaxListeners(0);

const eventsIn = (room: string) =>
  iterate(chat, 'message', {
    // Before the buffer, so that a burst in another room evicts nothing of this one.
    filter: ({ args }) => args[0].room === room,
    maxBuffered: 100,
    overflow: 'drop-oldest',
  })
    .payloads()
    .map(({ text }) => `data: ${JSON.stringify(text)}\n\n`)
    .whenIdle(Number(process.env.HEARTBEAT_MS ?? 15_000), () => ': heartbeat\n\n');

async function answer(request: IncomingMessage, response: ServerResponse) {
  const room = request.url?.slice(1) ?? '';
  if (request.method === 'GET') {
    response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders();
    // `pipeline` alone would notice that the client has left only at the next item.
    await pipeline(eventsIn(room).takeUntil(finished(response)), response).catch((error) => {
      if (error.code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
    });
    console.log(`left ${room}, ${chat.listenerCount('message')} listening`);
  } else if (request.method === 'POST') {
    for (const line of (await text(request)).split('\n'))
      chat.emit('message', { room, text: line });
    response.writeHead(204).end();
  } else {
    response.writeHead(405, { allow: 'GET, POST' }).end();
  }
}

await using http = await serve((request, response) =>
  answer(request, response).catch(console.error),
);
const stopped = once(process, ['SIGINT', 'SIGTERM']);
console.log(`listening: curl -N ${http.url}/lobby, and curl -d hello ${http.url}/lobby`);
await stopped;
