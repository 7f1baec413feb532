// The option `filter` of `iterate`. Every compiler of the matrix checks this file too.
import { EventEmitter } from 'node:events';
import { iterate, once, type Emitter, type EventName, type IterateOptions } from 'emitloop';
import { argsOf, is, itemOf } from './exact.js';

type Events = { say: [text: string]; leave: [code: number] };
type Say = { event: 'say'; args: [text: string] };
type Both = Say | { event: 'leave'; args: [code: number] };
declare const room: Emitter<Events>;
const isSay = (item: Both): item is Say => item.event === 'say';

// A type guard narrows, and nothing else does.
is<Say>()(itemOf(iterate(room, ['say', 'leave'], { filter: isSay, doneOn: 'leave' })));
is<Say>()(itemOf(iterate(room, ['say', 'leave'], { filter: isSay, exhaustive: true })));
is<Say>()(
  itemOf(iterate(room, ['say', 'leave'], { filter: (item): item is Say => item.event === 'say' })),
);
is<Both>()(itemOf(iterate(room, ['say', 'leave'], { filter: ({ args }) => args[0] })));
is<[string]>()(argsOf(iterate(room, 'say', { filter: ({ args }) => args[0].match(/hi/) })));
// @ts-expect-error the wish of the caller is no guard
const wished: AsyncIterable<Say> = iterate(room, ['say', 'leave']);
// @ts-expect-error it is synchronous
iterate(room, 'say', { filter: async () => true });
// @ts-expect-error the payload is no number
iterate(room, 'say', { filter: ({ args }) => args[0].toFixed() });

class Room extends EventEmitter<Events> {
  read(options: IterateOptions<'leave', false, Both>) {
    is<Say>()(itemOf(iterate(this, ['say', 'leave'], { filter: isSay })));
    is<Both>()(itemOf(iterate(this, ['say', 'leave'], options)));
  }
}

const withPayload = <Source, Name extends EventName<Source>>(source: Source, name: Name) =>
  iterate(source, name, { filter: ({ args }) => args.length > 0 });
is<Say>()(itemOf(withPayload(room, 'say')));

// A guard for something wider than an item leaves the items as they are.
declare const hasSay: (value: unknown) => value is { event: 'say' };
is<Both>()(itemOf(iterate(room, ['say', 'leave'], { filter: hasSay })));
is<Both>()(await once(room, ['say', 'leave'], { filter: hasSay }));
