// Scores a function's inference on a list of cases. Verdicts are read from deliberate compile errors.
import { compile } from './project.js';

export const VERDICT = `
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Informative<Got> = unknown extends Got ? false
  : Got extends readonly [] ? true
  : Got extends readonly [unknown, ...unknown[]] ? { [At in keyof Got]: unknown extends Got[At] ? false : true }[number]
  : Got extends readonly (infer Each)[] ? (unknown extends Each ? false : true)
  : true;
type Verdict<Got, Wanted> = Same<Got, Wanted> extends true ? 'exact'
  : [Got] extends [never] ? 'wrong'
  : true extends Informative<Got> ? ([Wanted] extends [Got] ? 'wider' : 'wrong')
  : 'loose';
type ItemOf<Result> = Result extends AsyncIterable<infer Item> ? Item : Awaited<Result>;`;

/** A contender: writes a program that calls `call(event, case)`, and names the payload `Got`. */
const calling =
  (name, from, call, payload = "['args']") =>
  (event, each, report) => `
import { ${name} } from '${from}';
const result = ${name}(source, ${call(event, each)});
${report && `type Got = ItemOf<typeof result>${payload}; ${report}`}`;

/** The same call as `iterate`, with the name under test in one of its options. */
const inOption = (option, more = '') =>
  calling(
    'iterate',
    'emitloop',
    (event, each) => `${each.event}, { ${option}: ${event}, ${more} }`,
  );

export const contenders = {
  /** The emitter's own method, which is what the cases are checked against. */
  oracle: (event, { method }, report) =>
    `source.${method}(${event}, (...args) => { type Got = typeof args; ${report} });`,
  iterate: calling('iterate', 'emitloop', (event) => `[${event}]`),
  once: calling('once', 'emitloop', (event) => event),
  emiterator: calling('emiterator', 'emitloop', (event) => `[${event}], []`),
  doneOn: inOption('doneOn'),
  throwOn: inOption('throwOn'),
  strict: calling('iterate', 'emitloop', (event) => `[${event}], { strict: true }`),
  'strict doneOn': inOption('doneOn', 'strict: true'),
  'events.on': calling('on', 'node:events', (event) => event, ''),
  'p-event': calling('pEventIterator', 'p-event', (event) => `${event}, { multiArgs: true }`, ''),
};

export const firstOfEachEmitter = (cases) =>
  [...new Map(cases.toReversed().map((each) => [each.emitter, each])).values()].reverse();

/**
 * Gives each case its verdict: `exact`, `wider` (a sound supertype), `loose` (`any` or `unknown`),
 * `wrong` or `refused`. Also lists the emitters on which a misspelt name is refused.
 */
export async function score(contender, cases, setup) {
  const program = (each, event, report = '') =>
    `${each.prelude}\n${contenders[contender](event, each, report)}\nexport {};`;
  const emitters = firstOfEachEmitter(cases);
  const files = { 'verdict.d.ts': VERDICT };
  cases.forEach((each, at) => {
    const report = `const verdict: 'VERDICT' = null! as Verdict<Got, ${each.args}>;
      const got: 'GOT' = null! as [Got];`;
    files[`case${at}.ts`] = program(each, each.event, report);
  });
  emitters.forEach((each, at) => (files[`typo${at}.ts`] = program(each, "'noSuchEvent'")));

  const output = await compile(files, setup);
  const errorsIn = (file) => output.split('\n').filter((line) => line.startsWith(`${file}.ts(`));
  return {
    results: cases.map((each, at) => {
      const errors = errorsIn(`case${at}`);
      const marked = (marker) =>
        errors.join('\n').match(`Type '(.*)' is not assignable to type '"${marker}"'`)?.[1];
      const other = errors.find((line) => !/to type '"(VERDICT|GOT)"'/.test(line));
      const verdict = other ? 'refused' : (marked('VERDICT')?.match(/^"(\w+)"$/)?.[1] ?? 'wrong');
      return { ...each, verdict, got: other ?? marked('GOT')?.slice(1, -1) };
    }),
    refusesTypo: emitters
      .filter((_, at) => errorsIn(`typo${at}`).length)
      .map((each) => each.emitter),
    instantiations: Number(output.match(/^Instantiations:\s+(\d+)/m)?.[1]),
  };
}
