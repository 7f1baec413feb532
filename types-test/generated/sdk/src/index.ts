// A small SDK as its author would write it: no method has a return annotation.
import type { ChildProcess } from 'node:child_process';
import { EventEmitter } from 'node:events';
import {
  amend,
  iterate,
  once,
  type EventsOf,
  type IterateOptions,
  type OnceOptions,
} from 'emitloop';

export interface RoomEvents {
  join: [id: number];
  say: [text: string, id: number];
  close: [];
}

/** A subclass of an emitter. */
export class Room extends EventEmitter<RoomEvents> {
  events<Name extends keyof RoomEvents>(names: Name[], options?: IterateOptions<keyof RoomEvents>) {
    return iterate(this, names, options);
  }

  texts() {
    return iterate(this, 'say', { doneOn: 'close' }).payloads();
  }

  async waitFor<Name extends keyof RoomEvents>(
    name: Name,
    options?: OnceOptions<keyof RoomEvents>,
  ) {
    return (await once(this, name, options)).args;
  }
}

/** A class that keeps an emitter in a field. */
export class Client {
  constructor(private readonly room: Room) {}

  payloads<Name extends keyof RoomEvents>(name: Name, options?: IterateOptions<'close'>) {
    return iterate(this.room, name, { doneOn: 'close', ...options }).payloads();
  }

  /** The listener is typed by the SDK's own map. */
  async each<Name extends keyof RoomEvents>(
    name: Name,
    listener: (...args: RoomEvents[Name]) => void,
  ) {
    await iterate(this.room, name, { doneOn: 'close' }).forEach(({ args }) => listener(...args));
  }
}

/** An emitter that has another emitter's events, and one more. */
export class Reconnecting extends EventEmitter<EventsOf<Room> & { retry: [attempt: number] }> {
  attempts() {
    return iterate(this, 'retry', { doneOn: 'close' }).payloads();
  }
}

export interface Reply {
  sum: number;
}

/** The child process, with a type for its messages. */
export const asCalculator = (child: ChildProcess) => amend<{ message: [reply: Reply] }>()(child);

export const replies = (child: ChildProcess) =>
  iterate(asCalculator(child), 'message', { doneOn: 'disconnect' }).payloads();
