// The option types take what the call takes. The matrix also emits this file's declarations.
import { EventEmitter } from 'node:events';
import {
  iterate,
  once,
  typed,
  type Emitted,
  type Emitter,
  type EventName,
  type IterateOptions,
  type OnceOptions,
} from 'emitloop';
import { argsOf, is } from './exact.js';

export type Job = { line: [text: string]; close: []; end: [] };
declare const job: Emitter<Job>;

// An ending is one name or several.
export const ends: IterateOptions<'close' | 'end'> = { doneOn: ['close', 'end'] };
export const quiet: OnceOptions<'close'> = { doneOn: 'close', throwOn: [] };
export const spelt: IterateOptions<'close' | readonly 'close'[]> = { doneOn: ['close'] };
is<[string]>()(argsOf(iterate(job, 'line', ends)));
is<[string]>()(argsOf(iterate(job, 'line', spelt)));
is<[string]>()((await once(job, 'line', quiet)).args);
// @ts-expect-error it is not among the endings
export const other: IterateOptions<'close'> = { doneOn: ['end'] };
// @ts-expect-error the source has no such event
iterate(job, 'line', null! as IterateOptions<'close' | 'edn'>);

// The callbacks get items.
export const logged: IterateOptions = {
  filter: ({ args }) => args.length > 0,
  onEmit: ({ event, args }) => [is<PropertyKey>()(event), is<unknown[]>()(args)],
};
export const cast: IterateOptions<'end'> = {
  filter: (item) => (item as { args: [number] }).args[0] > 1,
  onEmit: (item) => (item as Emitted<Emitter<Job>, 'line' | 'end'>).event,
};
export const castOnce: OnceOptions = { filter: (item) => (item as { args: [number] }).args[0] > 1 };
export const picky: OnceOptions = { filter: async ({ event }) => event !== 'line' };
export const exact: IterateOptions<'end', boolean, Emitted<Emitter<Job>, 'line'>> = {
  filter: ({ args }) => args[0].startsWith('#'),
};
is<[string]>()(argsOf(iterate(job, 'line', logged)));
is<[string]>()(argsOf(iterate(job, 'line', exact)));
is<[string]>()((await once(job, 'line', picky)).args);
// @ts-expect-error the filter needs a line
iterate(job, ['line', 'close'], exact);

// Every form of wrapper passes them on.
export const overSource = <Source, Name extends EventName<Source>>(
  source: Source,
  name: Name,
  options: IterateOptions<EventName<Source>>,
) => iterate(source, name, options);
export class Bus<Events extends Record<keyof Events, unknown[]>> extends EventEmitter<Events> {
  events<Name extends keyof Events>(name: Name, options?: IterateOptions<keyof Events>) {
    return iterate(this, name, options);
  }
}
export class Runner extends EventEmitter<Job> {
  next<Name extends keyof Job>(name: Name, options?: OnceOptions<keyof Job>) {
    return once(this, name, { timeout: 1000, ...options });
  }
}
is<[string]>()(argsOf(overSource(job, 'line', { doneOn: ['close', 'end'] })));
is<[string]>()(argsOf(new Bus<Job>().events('line', { doneOn: ['close', 'end'] })));
is<[string]>()((await new Runner().next('line', { doneOn: ['close'] })).args);

// A declaration can spell them out.
export const withDefaults = (options: IterateOptions) => ({ maxBuffered: 10, ...options });
export const withTimeout = (options: OnceOptions<'end'>) => ({ timeout: 10, ...options });
export const copied = { ...typed<Job>(new EventEmitter()) };
