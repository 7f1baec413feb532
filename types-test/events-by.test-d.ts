import { expectError, expectType } from 'tsd';
import { merge, type Flow } from 'emitloop';

type Hello = { type: 'hello'; version: number };
type Chat = { type: 'say' | 'shout'; text: string; room?: string };
type Emote = { type: 'say'; emoji: string };
declare const messages: Flow<Hello | Chat | Emote>;

// There is one member for each tag, with every message that may have it.
expectType<
  Flow<
    | { event: 'hello'; args: [message: Hello] }
    | { event: 'say'; args: [message: Chat | Emote] }
    | { event: 'shout'; args: [message: Chat] }
  >
>(messages.eventsBy('type'));

expectType<Hello>((await messages.eventsBy('type').expect('hello')).args[0]);
await messages.eventsBy('type').match({
  hello: (message) => expectType<Hello>(message),
  say: (message) => expectType<Chat | Emote>(message),
  shout: (message) => expectType<Chat>(message),
});
expectError(messages.eventsBy('type').match({ hello() {}, say() {} }));
expectError(messages.eventsBy('type').expect('helo'));

// Every message must have the key, and it must hold a name.
expectError(messages.eventsBy('version'));
expectError(messages.eventsBy('typ'));
declare const chats: Flow<Chat>;
expectError(chats.eventsBy('room'));
declare const results: Flow<{ ok: true } | { ok: false }>;
expectError(results.eventsBy('ok'));
declare const parsed: Flow<unknown>;
expectError(parsed.eventsBy('type'));

// A tag may be an enum member, a number or any string, and a key may be a tuple's index.
enum Op {
  Dispatch,
  Heartbeat,
}
declare const frames: Flow<{ op: Op.Dispatch; data: string } | { op: Op.Heartbeat }>;
expectType<string>((await frames.eventsBy('op').expect(Op.Dispatch)).args[0].data);
declare const open: Flow<{ type: string }>;
expectType<Flow<{ event: string; args: [message: { type: string }] }>>(open.eventsBy('type'));
declare const tuples: Flow<['EVENT', number] | ['NOTICE', string]>;
expectType<string>((await tuples.eventsBy(0).expect('NOTICE')).args[0][1]);

await merge({ counts: [1], words: ['a'] })
  .eventsBy('source')
  .match({
    counts: ({ value }) => expectType<number>(value),
    words: ({ value }) => expectType<string>(value),
  });

// A wrapper may be generic over its messages.
const byType = <Message extends { type: string }>(flow: Flow<Message>) => flow.eventsBy('type');
expectType<Hello>((await byType(messages).expect('hello')).args[0]);
