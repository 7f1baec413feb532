// Generates programs that wrap an emitter: typing styles, by forms of wrapper, by results, by mistakes.
// In every style the event 'tick' has one number, and the event 'stop' has one string.

/** The ways to write an entry in a map of events. */
const tuples = (type) => `[value: ${type}]`;
const listeners = (type) => `(value: ${type}) => void`;
const payloads = (type) => type;

/**
 * `setup` declares `Base`, as a class or as a type with a constructor, and `bound` constrains its map.
 * A style has `ownEvents` if a plain listener can read a known name from a generic map.
 * It has `computesNames` if its `on` takes no `keyof Events` while the map is generic.
 */
const withConstructor = (bound) =>
  `declare const Base: new <Events extends ${bound}>() => Base<Events>;`;
const LISTENER_MAP = 'Record<keyof Events, (...args: any[]) => void>';
const TUPLE_MAP = 'Record<keyof Events, unknown[]>';

export const STYLES = {
  "Node's EventEmitter": {
    setup: `/// <reference types="node" />\nimport { EventEmitter as Base } from 'node:events';`,
    entry: tuples,
    bound: TUPLE_MAP,
    computesNames: true,
  },
  overloads: {
    setup: `declare class Base {
  on(name: 'tick', listener: (value: number) => void): this;
  on(name: 'stop', listener: (value: string) => void): this;
}`,
    entry: tuples,
    hasNoMap: true,
  },
  'tiny-typed-emitter': {
    setup: `import { TypedEmitter as Base, type ListenerSignature } from 'tiny-typed-emitter';`,
    entry: listeners,
    bound: 'ListenerSignature<Events>',
  },
  'typed-emitter': {
    setup: `import type { default as TypedEmitter, EventMap } from 'typed-emitter';
type Base<Events extends EventMap> = TypedEmitter.default<Events>;
${withConstructor('EventMap')}`,
    entry: listeners,
    bound: 'EventMap',
  },
  eventemitter3: {
    setup: `import { EventEmitter as Base } from 'eventemitter3';`,
    entry: tuples,
    bound: 'object',
    computesNames: true,
  },
  mitt: {
    setup: `import type { Emitter as Mitt, EventType } from 'mitt';
type Base<Events extends Record<EventType, unknown>> = Mitt<Events>;
${withConstructor('Record<EventType, unknown>')}`,
    entry: payloads,
    bound: 'Record<EventType, unknown>',
    ownEvents: true,
  },
  nanoevents: {
    setup: `import type { Emitter as Nano } from 'nanoevents';
type Base<Events extends ${LISTENER_MAP}> = Nano<Events>;
${withConstructor(LISTENER_MAP)}`,
    entry: listeners,
    bound: LISTENER_MAP,
  },
  emittery: {
    setup: `import Base from 'emittery';`,
    entry: payloads,
    bound: 'object',
    ownEvents: true,
  },
  'a DOM-like map': {
    setup: `declare class Base<Events> {
  addEventListener<Name extends keyof Events>(type: Name, listener: (this: Base<Events>, event: Events[Name]) => any, options?: boolean): void;
  addEventListener(type: string, listener: ((event: {}) => void) | { handleEvent(event: {}): void }, options?: boolean): void;
  removeEventListener(type: string, listener: unknown): void;
}`,
    entry: payloads,
    bound: 'object',
    method: 'addEventListener',
    takesAnyName: true,
  },
  "emitloop's Emitter": {
    setup: `import { typed, type Emitter } from 'emitloop';
type Base<Events extends ${TUPLE_MAP}> = Emitter<Events>;
${withConstructor(TUPLE_MAP)}`,
    entry: tuples,
    bound: TUPLE_MAP,
    create: 'typed<Known>({ on() {} })',
  },
};

/** What a wrapper is generic over. `map` is the map of its source, and `given` is what its user passes. */
const GENERICS = {
  nothing: () => ({ map: 'Known' }),
  'the name': () => ({ map: 'Known', names: 'keyof Known' }),
  'the map': ({ hasNoMap, bound }) =>
    !hasNoMap && {
      outer: `Events extends ${bound}`,
      map: 'Events',
      given: 'Known',
      names: 'keyof Events',
    },
  'a map beside its own event': ({ ownEvents, bound, entry }, holder) =>
    ownEvents &&
    holder === 'subclass' && {
      outer: `Events extends ${bound}`,
      map: `Events & { tick: ${entry('number')} }`,
      given: `{ stop: ${entry('string')} }`,
    },
  'a map that must have the event': ({ ownEvents, bound, entry }) =>
    ownEvents && {
      outer: `Events extends ${bound} & { tick: ${entry('number')} }`,
      map: 'Events',
      given: 'Known',
    },
  'the source': (style, holder) =>
    holder !== 'subclass' && { outer: 'Source', type: 'Source', names: 'EventName<Source>' },
};

const angled = (...parts) => (parts.some(Boolean) ? `<${parts.filter(Boolean).join(', ')}>` : '');

/** What holds the source. `call` calls the wrapper, and `target` is the source as its user sees it. */
const HOLDERS = {
  subclass: {
    source: 'this',
    write: ({ outer, inner, type, given, parameter, returns, body }) =>
      `export class Wrapper${angled(outer)} extends ${type} {
  read${angled(inner)}(${parameter})${returns} { return ${body}; }
}
const wrapper = new Wrapper${angled(given)}();`,
    call: (name) => `wrapper.read(${name})`,
    target: 'wrapper',
  },
  field: {
    source: 'this.source',
    write: ({ outer, inner, type, given, parameter, returns, body }) =>
      `export class Wrapper${angled(outer)} {
  constructor(readonly source: ${type}) {}
  read${angled(inner)}(${parameter})${returns} { return ${body}; }
}
const wrapper = new Wrapper${angled(given)}(emitter);`,
    call: (name) => `wrapper.read(${name})`,
    target: 'wrapper.source',
  },
  function: {
    source: 'source',
    write: ({ outer, inner, type, parameter, returns, body }) =>
      `export function read${angled(outer, inner)}(source: ${type}, ${parameter})${returns} { return ${body}; }`,
    call: (name) => `read(emitter, ${name})`,
    target: 'emitter',
  },
};

const ITEM = `{ event: 'tick'; args: [number] }`;
const flow = {
  body: (call) => `iterate(${call})`,
  check: (call) => `is<${ITEM}>()(itemOf(${call}));`,
};

/** What a wrapper returns, and the check of what its caller gets. */
const RESULTS = {
  'the flow': flow,
  'payloads()': {
    body: (call) => `iterate(${call}).payloads()`,
    check: (call) => `is<number>()(itemOf(${call}));`,
  },
  'once()': { body: (call) => `once(${call})`, check: (call) => `is<${ITEM}>()(await ${call});` },
  args: {
    body: (call) => `once(${call}).then((item) => item.args)`,
    check: (call) => `is<[number]>()(await ${call});`,
  },
};

/** The annotations that `isolatedDeclarations` needs on a subclass's method. */
const ANNOTATED = {
  'Emitted<this, …>': { ...flow, annotation: 'this' },
  'Emitted<Wrapper, …>': { ...flow, annotation: 'Wrapper' },
};

const MISTAKES = {
  'a misspelt name': (target, strict) =>
    `iterate(${target}, 'tikc'${strict && `, { ${strict} }`});`,
  'no mistake': () => '',
  'a misspelt doneOn': (target, strict) =>
    `iterate(${target}, 'tick', { doneOn: 'stpo', ${strict} });`,
  'a completion': (target, strict) => `iterate(${target}, ''${strict && `, { ${strict} }`});`,
  'a wrong option': (target) => `once(${target}, 'tick', { timeout: 'soon' });`,
};

const UNRELATED = `type Other = { word: [text: string]; end: [] };
declare const other: { on<Name extends keyof Other>(name: Name, listener: (...args: Other[Name]) => void): void };`;

function generate(choice) {
  const style = STYLES[choice.style];
  const holder = HOLDERS[choice.holder];
  const generic = GENERICS[choice.generic](style, choice.holder);
  const result = RESULTS[choice.result] ?? ANNOTATED[choice.result];
  const { method = 'on', entry } = style;

  const typeOf = (map) => (style.hasNoMap ? 'Base' : `Base<${map}>`);
  const name = generic.names ? 'name' : `'tick'`;
  const call = holder.call(generic.names ? `'tick'` : '');
  const start = (returns, body) => `${style.setup}
import { iterate, once, type Emitted, type EventName, type Flow } from 'emitloop';
import { argsOf, is, itemOf } from './exact.js';
export type Known = { tick: ${entry('number')}; stop: ${entry('string')} };
const emitter = ${style.create ?? `new ${typeOf('Known')}()`};
${holder.write({
  type: typeOf(generic.map),
  ...generic,
  inner: generic.names && `Name extends ${generic.names}`,
  parameter: generic.names ? 'name: Name' : '',
  returns,
  body,
})}`;

  const returns = result.annotation
    ? `: Flow<Emitted<${result.annotation}, ${generic.names ? 'Name' : name}>>`
    : '';
  const mistake = MISTAKES[choice.mistake](holder.target, style.takesAnyName ? 'strict: true' : '');
  const unrelated = `is<[string]>()(argsOf(iterate(other, 'word')));`;
  const check = result.check(call);
  const text = [
    start(returns, result.body(`${holder.source}, ${name}`)),
    mistake,
    UNRELATED,
    unrelated,
    check,
  ].join('\n');
  const lineOf = (line) => text.split('\n').indexOf(line);

  // A plain `on` cannot take a generic source, nor a generic name among overloads.
  const plainSource = generic.type ? 'emitter' : holder.source;
  const cast = style.computesNames && generic.map === 'Events' ? ' as never' : '';
  const plainName = generic.type || style.hasNoMap ? `'tick'` : name + cast;
  const plainListener = generic.names ? 'undefined as never' : '() => {}';
  const twin = [
    start('', `void ${plainSource}.${method}(${plainName}, ${plainListener})`),
    `${call};`,
    `${holder.target}.${method}('tick', (...args) => is<[number]>()(args));`,
    style.takesAnyName ? '' : '// @ts-expect-error there is no such event',
    `${holder.target}.${method}('tikc', () => {});`,
  ].join('\n');

  return {
    title: `${choice.style}, a ${choice.holder} generic over ${choice.generic}, returning ${choice.result}, with ${choice.mistake}`,
    text,
    twin,
    isolated: Boolean(result.annotation),
    completeAt:
      choice.mistake === 'a completion'
        ? text.indexOf(mistake) + mistake.indexOf(`''`) + 1
        : undefined,
    lines: {
      mistake: mistake ? lineOf(mistake) : undefined,
      unrelated: lineOf(unrelated),
      check: lineOf(check),
    },
  };
}

/**
 * Every style in every form. Unless `all` is set, a form takes one result with one mistake, or two
 * if its map is generic. The choice rotates, so that the other styles take the rest.
 */
export function wrapperPrograms(all) {
  const results = Object.keys(RESULTS);
  const mistakes = Object.keys(MISTAKES);
  const at = (list, index) => list[index % list.length];
  const forms = Object.keys(HOLDERS).flatMap((holder) =>
    Object.keys(GENERICS).map((generic) => ({ holder, generic })),
  );

  return Object.keys(STYLES).flatMap((style, row) =>
    forms.flatMap(({ holder, generic }, column) => {
      if (!GENERICS[generic](STYLES[style], holder)) return [];
      const turn = row + column;
      const endings = all
        ? results.flatMap((result) => mistakes.map((mistake) => ({ result, mistake })))
        : (generic.includes('map') ? [0, 1] : [0]).map((step) => ({
            result: at(results, turn + step),
            mistake: at(mistakes, turn + column + 2 * step),
          }));

      // The checker meets a cycle most easily when it reads a subclass's method for a refused call.
      if (!all && holder === 'subclass' && generic !== 'nothing') {
        const worst = { result: 'the flow', mistake: 'a misspelt name' };
        if (
          !endings.some(
            ({ result, mistake }) => result === worst.result && mistake === worst.mistake,
          )
        )
          endings.push(worst);
      }
      if (holder === 'subclass' && ['nothing', 'the name'].includes(generic)) {
        Object.keys(ANNOTATED).forEach((result, step) =>
          endings.push({ result, mistake: at(mistakes, turn + step) }),
        );
      }
      return endings.map((ending) => generate({ style, holder, generic, ...ending }));
    }),
  );
}

/** Further styles whose listener type has a branch for untyped events, which has `any`. */
const WITH_FALLBACK = {
  'eventemitter3 with listeners': { ...STYLES.eventemitter3, entry: listeners },
  'socket.io': {
    setup: `import type { Socket as Base } from 'socket.io-client';`,
    entry: listeners,
  },
};

/** Programs that read a generic name's payload inside a wrapper, where it must not be `any`. */
export function payloadPrograms() {
  return Object.entries({ ...STYLES, ...WITH_FALLBACK }).map(
    ([style, { setup, entry, hasNoMap }]) => ({
      title: `${style}, the payload of a generic name`,
      text: `${setup}
import { iterate, once, type Flow } from 'emitloop';
type Known = { tick: ${entry('number')}; stop: ${entry('string')} };
export async function read<Name extends keyof Known>(source: ${hasNoMap ? 'Base' : 'Base<Known>'}, name: Name) {
  const { args } = await once(source, name);
  iterate(source, name).payloads() satisfies Flow<number | string>;
  args[0] satisfies number | string;
  // @ts-expect-error no payload is a date
  iterate(source, name).payloads() satisfies Flow<Date>;
  // @ts-expect-error no payload is a date
  args satisfies Date[];
  // @ts-expect-error there is no second argument
  args[1] satisfies Date;
  // @ts-expect-error no payload has this member
  iterate(source, name).map((item) => item.args[0].lenght);
  // @ts-expect-error no payload has this member
  args.map((each) => each.lenght);
}`,
    }),
  );
}
