// Generic base classes that read an event of their own. The matrix also emits this file's declarations.
import { emiterator, iterate, once, type Emitted, type Flow } from 'emitloop';
import Emittery from 'emittery';
import { TypedEmitter, type ListenerSignature } from 'tiny-typed-emitter';
import { argsOf, is, itemOf } from './exact.js';

export declare class Bus<Events> {
  on<Name extends keyof Events>(name: Name, listener: (payload: Events[Name]) => void): () => void;
}
export type Own = { closed: number; renamed: string };

export class Connection<Events> extends Bus<Events & Own> {
  async watch() {
    for await (const { event, args } of iterate(this, ['closed', 'renamed'])) {
      if (event === 'closed') args[0].toFixed();
      else args[0].trim();
    }
    const [code] = (await once(this, 'closed', { filter: ({ args }) => args[0] > 1000 })).args;
    code.toFixed();
    // @ts-expect-error it is a number, and not `any`
    code.trim();
    for await (const { args } of emiterator(this, ['renamed'], ['closed'])) args[0].trim();
  }
  codes() {
    return iterate(this, 'closed', { doneOn: 'renamed' }).map(({ args }) => args[0]);
  }
  closings() {
    return iterate(this, 'closed');
  }
  annotated(): Flow<Emitted<this, 'closed'>> {
    return iterate(this, 'closed');
  }
}
const connection = new Connection<{ line: string }>();
is<number>()(itemOf(connection.codes()));
is<{ event: 'closed'; args: [number] }>()(itemOf(connection.closings()));
is<[number]>()(argsOf(connection.annotated()));

// Maps of tuples, of listeners, and of real libraries.
export declare class TupleBus<Events extends Record<keyof Events, unknown[]>> {
  on<Name extends keyof Events>(name: Name, listener: (...args: Events[Name]) => void): this;
}
export class Job<Events extends Record<string, unknown[]>> extends TupleBus<
  Events & { exit: [code: number, signal: string] }
> {
  signal = async () => (await once(this, 'exit')).args[1].trim();
}

export class Tiny<Events extends ListenerSignature<Events>> extends TypedEmitter<
  Events & { closed(code: number): void }
> {
  code = async () => (await once(this, 'closed')).args[0].toFixed();
}
is<string>()(await new Tiny().code());

export class Queue<Events> extends Emittery<Events & Own> {
  code = async () => (await once(this, 'closed')).args[0].toFixed();
}
