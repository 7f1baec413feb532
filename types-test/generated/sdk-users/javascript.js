// The compiler checks this file, and then Node runs it.
import { spawn } from 'node:child_process';
import { asCalculator, Client, Reconnecting, replies, Room } from 'chat-sdk';

export function mistakes() {
  // @ts-expect-error a misspelt name
  new Room().events(['jion']);
  // @ts-expect-error a misspelt doneOn
  new Room().events(['join'], { doneOn: 'clsoe' });
  // @ts-expect-error a misspelt name
  new Client(new Room()).payloads('sya');
  // @ts-expect-error the attempt is a number
  new Reconnecting().emit('retry', 'one');
}

const room = new Room();
const reconnecting = new Reconnecting();
const script = 'process.send({ sum: 3 }, () => process.disconnect())';
const child = spawn(process.execPath, ['-e', script], {
  stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
});

const pending = Promise.all([
  room
    .events(['join', 'say'], { doneOn: ['close'], filter: ({ args }) => args[0] !== 2 })
    .toArray(),
  room.texts().toArray(),
  room.waitFor('join'),
  new Client(room).payloads('join').toArray(),
  reconnecting.attempts().toArray(),
  replies(child).toArray(),
]);

room.emit('join', 1);
room.emit('join', 2);
room.emit('say', 'hello', 1);
room.emit('close');
reconnecting.emit('retry', 1);
reconnecting.emit('close');

const results = await pending;

/**
 * @type {import('./exact.js').IsSame<typeof results, [
 *   ({ event: 'join'; args: [number] } | { event: 'say'; args: [string, number] })[],
 *   string[],
 *   [number],
 *   number[],
 *   number[],
 *   import('chat-sdk').Reply[],
 * ]>}
 */
export const isExact = true;

console.log(
  JSON.stringify({
    results,
    isSameChild: Object.is(asCalculator(child), child),
    listeners: room.eventNames(),
  }),
);
