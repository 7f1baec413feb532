// The light entry infers what the main entry infers. Every compiler of the matrix checks this file.
import { EventEmitter } from 'node:events';
import * as main from 'emitloop';
import { iterate, once, subscribe } from 'emitloop/light';
import type { Emitted, Emitter, EventName, Loop } from 'emitloop/light';
import { argsOf, is, itemOf } from './exact.js';

type Events = { say: [text: string]; leave: [code: number] };
type Say = { event: 'say'; args: [text: string] };
type Both = Say | { event: 'leave'; args: [code: number] };
declare const room: Emitter<Events>;
declare const anyName: {
  on(name: 'a', to: (n: 1) => void): void;
  on(name: string, to: () => void): void;
};
const isSay = (item: Both): item is Say => item.event === 'say';

is<Loop<Both>>()(iterate(room, ['say', 'leave']));
is<Loop<string>>()(iterate(room, 'say', { doneOn: 'leave', exhaustive: true }).payloads());
is<Promise<Say>>()(once(room, ['say', 'leave'], { filter: isSay }));
is<Say>()(itemOf(iterate(room, ['say', 'leave'], { filter: isSay, maxBuffered: 1 })));
is<KeyboardEvent>()(argsOf(iterate(document, 'keydown'))[0]);
is<Loop<number>>()(subscribe<number>(({ push }) => push(1), { maxBuffered: 1 }));
is<main.Flow<Say>>()(main.from(iterate(room, 'say')));

export const generator: AsyncGenerator<Say, void, undefined> = iterate(room, 'say');
export const outgrown: main.Loop<Say> = main.iterate(room, 'say');

// @ts-expect-error a misspelt name
iterate(room, 'sya');
// @ts-expect-error a misspelt ending
void once(room, 'say', { doneOn: 'laeve' });
// @ts-expect-error a name that is left out
iterate(room, 'say', { exhaustive: true });
// @ts-expect-error a name that only the catch-all takes
iterate(anyName, 'b', { strict: true });
// @ts-expect-error an option of the main entry
iterate(room, 'say', { idleTimeout: 1 });
// @ts-expect-error an option of the main entry
void once(room, 'say', { timeout: 1 });
// @ts-expect-error an option of the main entry
subscribe(() => {}, { lazy: true });
// @ts-expect-error the filter is synchronous
void once(room, 'say', { filter: async () => true });
// @ts-expect-error only events have payloads
subscribe<number>(() => {}).payloads();

// Wrappers: over any source, over a map of events, and on `this`.
const watch = <Source, Name extends EventName<Source>>(
  source: Source,
  name: Name,
): Loop<Emitted<Source, Name>> => iterate(source, name);
is<Say>()(itemOf(watch(room, 'say')));

const overMap = <Map extends Record<keyof Map, unknown[]>, Name extends keyof Map>(
  source: Emitter<Map>,
  name: Name,
) => iterate(source, name);
is<[text: string]>()(argsOf(overMap(room, 'say')));

export class Room extends EventEmitter<Events> {
  async first() {
    const { args } = await once(this, 'say', { doneOn: 'leave' });
    is<string>()(args[0]);
  }
}
