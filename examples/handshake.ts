// A handshake, one checked step at a time. The server sends several lines at once, and none is lost
// between two steps, as it would be between two calls of `once`.
import { createHmac, randomUUID } from 'node:crypto';
import { connect, createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { iterate } from 'emitloop';
import { listen } from './loopback.js';

const sign = (nonce: string, key: string) => createHmac('sha256', key).update(nonce).digest('hex');

/** Each line as an event: its first word is the name. Any other word is `unknown`. */
const stepsOf = (socket: Socket) =>
  iterate(createInterface(socket), 'line', { stop: () => socket.destroySoon() })
    .payloads()
    .map((line) => {
      const [word, ...args] = line.split(' ');
      const names = ['hello', 'challenge', 'answer', 'denied', 'ready', 'news'] as const;
      return { event: names.find((name) => name === word) ?? ('unknown' as const), args };
    });

async function greet(socket: Socket) {
  await using steps = stepsOf(socket);
  const nonce = randomUUID();
  socket.write(`hello v1\nchallenge ${nonce}\n`);
  const { args } = await steps.expect('answer', { timeout: 5000 });
  const isRight = args[0] === sign(nonce, 'sesame');
  socket.end(isRight ? 'ready\nnews one\nnews two\n' : 'denied\n');
}

await using server = createServer((socket) => {
  socket.on('error', console.error);
  greet(socket).catch(console.error);
});
const port = await listen(server);

async function logIn(key: string) {
  const socket = connect(port, '127.0.0.1');
  await using steps = stepsOf(socket);
  const hello = await steps.expect('hello', { timeout: 5000 });
  console.log('server', hello.args[0]);
  const challenge = await steps.expect('challenge', { timeout: 5000 });
  socket.write(`answer ${sign(challenge.args[0], key)}\n`);
  await steps.expect('ready', { timeout: 5000 });
  // The rest of the same flow, with the lines that came together with `ready`.
  for await (const { event, args } of steps) console.log(event, ...args);
}

await logIn('sesame');
await logIn('barley').catch((error) => console.log(error.message));
