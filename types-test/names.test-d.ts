// A name means the same everywhere. The matrix also emits this file's declarations.
import { iterate, once, type Emitter, type EventArgs, type EventName, type Flow } from 'emitloop';
import { argsOf, is, itemOf } from './exact.js';

export enum Names {
  Join = 'join',
  Say = 'say',
}
export type Events = { join: [id: number]; say: [text: string] };
declare const byString: Emitter<Events>;
declare const byEnum: Emitter<{ [Names.Join]: [id: number]; [Names.Say]: [text: string] }>;

// An enum member and its string, in the names, `doneOn` and `exhaustive`.
is<[number]>()(argsOf(iterate(byString, Names.Join, { doneOn: Names.Say, exhaustive: true })));
is<{ event: Names.Join; args: [number] }>()(
  itemOf(iterate(byEnum, 'join', { doneOn: 'say', strict: true, exhaustive: true })),
);
is<[number] | [string]>()((await once(byEnum, ['join', Names.Say])).args);
iterate(byString, 'join', { exhaustive: { except: [Names.Say] } });
iterate(byEnum, Names.Join, { exhaustive: { except: ['say'] } });
// @ts-expect-error 'say' is left out
iterate(byString, Names.Join, { exhaustive: true });
// @ts-expect-error a misspelt name
iterate(byEnum, 'jion');

// The same in `match` and `expect`.
const ofStrings = iterate(byString, ['join', 'say']);
const ofMembers = iterate(byString, [Names.Join, Names.Say]);
ofStrings.match({ [Names.Join]: (id) => is<number>()(id), [Names.Say]: () => {} });
ofMembers.match({ join: (id) => is<number>()(id), say: (text) => is<string>()(text) });
is<[number]>()((await ofStrings.expect(Names.Join)).args);
is<{ event: Names.Join; args: [number] }>()(await ofMembers.expect('join'));
// @ts-expect-error 'say' has no handler
ofMembers.match({ join() {} });
// @ts-expect-error there is no such event
ofMembers.match({ join() {}, say() {}, leave() {} });
// @ts-expect-error there is no such event
ofMembers.expect('leave');

// A numeric enum.
enum Code {
  Low,
  High,
}
declare const coded: Emitter<{ [Code.Low]: [low: string]; [Code.High]: [high: number] }>;
const codes = iterate(coded, [Code.Low, 1], { exhaustive: true });
codes.match({ 0: (low) => is<string>()(low), [Code.High]: (high) => is<number>()(high) });
is<[string]>()((await codes.expect(0)).args);
is<[number]>()((await codes.expect(Code.High)).args);

// A template.
declare const sheet: Emitter<{ saved: []; [name: `cell:${string}`]: [value: number] }>;
declare const cell: string;
const cells = iterate(sheet, [`cell:${cell}`, 'saved'], { doneOn: `cell:${cell}` });
cells.match({ saved() {}, [`cell:${cell}`]: (value: number) => value });
cells.match({ saved() {}, 'cell:a1': (value) => is<number>()(value) });
is<[number]>()((await cells.expect('cell:a1')).args);
is<[number]>()((await cells.expect(`cell:${cell}`)).args);
is<[]>()((await cells.expect('saved')).args);
// @ts-expect-error nothing handles the cell's event
cells.match({ saved() {} });
// @ts-expect-error no event has a computed name
ofStrings.match({ join() {}, say() {}, [cell]: () => {} });

// A generic name.
export function record<Source, Name extends EventName<Source>>(source: Source, names: Name[]) {
  const flow = iterate(source, names);
  return {
    next: <One extends Name>(name: One) => flow.expect(name),
    args: async <One extends Name>(name: One): Promise<EventArgs<Source, One>> =>
      (await flow.expect(name)).args,
  };
}
is<{ event: 'say'; args: [string] }>()(await record(byString, ['join', 'say']).next('say'));

export const step = async <Name extends keyof Events>(name: Name): Promise<Events[Name]> =>
  (await ofStrings.expect(name)).args;
export const stepItem = <Name extends keyof Events>(name: Name) => ofStrings.expect(name);
is<{ event: 'say'; args: [string] }>()(await stepItem('say'));

export function handle<Name extends keyof Events, Other extends keyof Events>(
  names: Name[],
  end: Other,
  handlers: { [Each in Name]: (...args: Events[Each]) => void },
) {
  // @ts-expect-error the handlers are for other names
  iterate(byString, end).match(handlers);
  // @ts-expect-error nothing is handled
  iterate(byString, names).match({});
  return iterate(byString, names, { doneOn: end }).match(handlers);
}

// The items themselves are generic.
export const timeOf = async <Name extends string>(
  flow: Flow<{ event: Name; args: [Date] }>,
  name: Name,
) => (await flow.expect(name)).args[0].getTime();
