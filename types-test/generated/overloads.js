// Generates emitters whose `on` has two or three overloads of different shapes, in every order.
// Every shape has payloads of its own, so a payload from the wrong overload cannot pass.

export const DECLARATIONS = `import { iterate } from 'emitloop';
import { argsOf } from './exact.js';
interface Listeners { tick(at: number): void; stop(): void }
interface Payloads { open: { url: string }; shut: { code: number } }
interface Tuples { join: [id: bigint, room: string]; open: [secure: boolean] }
interface Gestures { drag: { dx: number }; pinch: { scale: number } }
interface Stoppable { stop(): void }`;

/** `name` is an event that the shape takes. The shapes with `inTriples` are those that most libraries have. */
const SHAPES = {
  'a literal name': {
    signature: `(name: 'error', listener: (error: Error) => void)`,
    name: 'error',
    inTriples: true,
  },
  'a union of names': {
    signature: `(name: 'data' | 'line', listener: (text: string) => void)`,
    name: 'data',
    inTriples: true,
  },
  'a literal name that a map has too': {
    signature: `(name: 'tick', listener: (at: number | null) => void)`,
    name: 'tick',
  },
  'a map of listeners': {
    signature: `<Name extends keyof Listeners>(name: Name, listener: Listeners[Name], options?: { once?: boolean })`,
    name: 'tick',
    inTriples: true,
  },
  'a map of payloads': {
    signature: `<Name extends keyof Payloads>(name: Name, listener: (payload: Payloads[Name]) => void)`,
    name: 'open',
    inTriples: true,
  },
  'a map of tuples': {
    signature: `<Name extends keyof Tuples>(name: Name, listener: (...args: Tuples[Name]) => void)`,
    name: 'join',
  },
  'a generic catch-all': {
    signature: `<Data = unknown>(name: string, listener: (data: Data) => void)`,
    name: 'custom',
    isCatchAll: true,
    inTriples: true,
  },
  'a plain catch-all': {
    signature: `(name: string | symbol, listener: (...args: any[]) => void)`,
    name: 'custom',
    isCatchAll: true,
    inTriples: true,
  },
  'a catch-all with a payload': {
    signature: `(name: string, listener: (event: { type: string }) => void)`,
    name: 'custom',
    isCatchAll: true,
  },
  'a template name': {
    signature: '(name: `cell:${string}`, listener: (cell: RegExp) => void)',
    name: 'cell:a1',
    inTriples: true,
  },
  'a defaulted payload': {
    signature: `<Name extends keyof Gestures, Data = Gestures[Name]>(name: Name, listener: (event: Stoppable & Data) => void)`,
    name: 'drag',
    inTriples: true,
  },
  'a table': {
    signature: `(table: { [Name in keyof Gestures]?: (event: Stoppable & Gestures[Name]) => void })`,
    inTriples: true,
  },
  'a this parameter': {
    signature: `(this: object, name: 'bound', listener: (this: Date, self: symbol) => void)`,
    name: 'bound',
  },
  'optional arguments': {
    signature: `(name: 'exit', listener: (code: number, signal?: string) => void, context?: unknown)`,
    name: 'exit',
  },
  'rest arguments': {
    signature: `(name: 'log', listener: (level: 1 | 2, ...parts: string[]) => void, ...extra: unknown[])`,
    name: 'log',
  },
  'a selector before the listener': {
    signature: `<Name extends keyof Payloads>(name: Name, selector: string, listener: (delegated: Payloads[Name][]) => void)`,
  },
};

const ordered = (list, length) =>
  length === 0
    ? [[]]
    : ordered(list, length - 1).flatMap((start) =>
        list.filter((each) => !start.includes(each)).map((each) => [...start, each]),
      );

const declare = (variable, shapes) =>
  [
    `declare const ${variable}: {`,
    ...shapes.map(({ signature }) => `  on${signature}: void;`),
    '};',
  ].join('\n');

/**
 * One emitter, and a probe for each name that it takes. A probe has the variable `ours`, and the
 * `oracles`, which hold the arguments of a plain listener.
 *
 * A catch-all hides the overloads after it from a listener with no annotation. A payload that one of
 * them declares for the name is right too, so each of them is an oracle of its own.
 */
function generate(labels, id) {
  const shapes = labels.map((label) => SHAPES[label]);
  const hidden = shapes.filter((_, index) =>
    shapes.slice(0, index).some(({ isCatchAll }) => isCatchAll),
  );
  const lines = [declare(`source${id}`, shapes)];

  const probes = [...new Set(shapes.flatMap(({ name }) => name ?? []))].map((name, index) => {
    const sources = [`source${id}`];
    for (const shape of hidden.filter((each) => each.name === name)) {
      sources.push(`hidden${id}_${hidden.indexOf(shape)}`);
      lines.push(declare(sources.at(-1), [shape]));
    }
    const oracles = sources.map((source) => `${source}Args${index}`);
    const ours = `ours${id}_${index}`;
    const call = `const ${ours} = argsOf(iterate(source${id}, '${name}'));`;
    lines.push(
      ...sources.map((source, at) => `${source}.on('${name}', (...${oracles[at]}) => {});`),
      call,
    );
    return { name, ours, oracles, call };
  });
  return { title: labels.join(', then '), text: lines.join('\n'), probes };
}

/** Every ordered pair, and every ordered triple of the common shapes, or of all shapes if `all` is set. */
export function overloadedEmitters(all) {
  const labels = Object.keys(SHAPES);
  const common = labels.filter((label) => all || SHAPES[label].inTriples);
  return [...ordered(labels, 2), ...ordered(common, 3)]
    .map(generate)
    .filter(({ probes }) => probes.length > 0);
}
