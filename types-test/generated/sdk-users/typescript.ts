import { spawn } from 'node:child_process';
import { asCalculator, Client, Reconnecting, replies, Room, type Reply } from 'chat-sdk';
import { iterate, once } from 'emitloop';
import { argsOf, is, itemOf } from './exact.js';

const room = new Room();
const client = new Client(room);
const reconnecting = new Reconnecting();
const child = spawn('calculator');

// The mistakes come first, because they must not change the types after them.
// @ts-expect-error a misspelt name
room.events(['jion']);
// @ts-expect-error a misspelt doneOn
room.events(['join'], { doneOn: 'clsoe' });
// @ts-expect-error a misspelt name
client.payloads('sya');
// @ts-expect-error once has no such option
room.waitFor('join', { idleTimeout: 1 });
// @ts-expect-error a misspelt name
iterate(room, 'jion');
// @ts-expect-error a misspelt name
iterate(reconnecting, 'rerty');
// @ts-expect-error the id is a number
reconnecting.emit('join', 'one');
// @ts-expect-error the attempt is a number
reconnecting.emit('retry', 'one');

is<{ event: 'join'; args: [number] } | { event: 'say'; args: [string, number] }>()(
  itemOf(room.events(['join', 'say'], { doneOn: ['close'], throwOn: [] })),
);
is<string>()(itemOf(room.texts()));
is<[string, number]>()(await room.waitFor('say', { timeout: 1000, throwOn: 'close' }));
room.events(['join'], { filter: ({ event, args }) => event === 'join' && args.length > 0 });

is<number>()(itemOf(client.payloads('join', { maxBuffered: 10 })));
client.each('say', (...args) => is<[string, number]>()(args));

is<number>()(itemOf(reconnecting.attempts()));
is<[string, number]>()(argsOf(iterate(reconnecting, 'say')));
reconnecting.emit('say', 'hello', 1);

is<Reply>()(itemOf(replies(child)));
is<[Reply]>()((await once(asCalculator(child), 'message')).args);
is<[number | null, NodeJS.Signals | null]>()((await once(asCalculator(child), 'exit')).args);
is<boolean>()(asCalculator(child).kill());
