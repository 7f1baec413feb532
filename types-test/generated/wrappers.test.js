// A wrapper stays exact and small, and a mistake stays on its line, in every style and form.
import { test } from 'node:test';
import { withCompiler } from './compiler.js';
import { describeError, report } from './report.js';
import { inWorkspace, sweepsAll } from './workspace.js';
import { payloadPrograms, wrapperPrograms } from './wrappers.js';

/** The most characters in a wrapper's signature. Two long lines fit, and our inner types do not. */
const MAX_SIGNATURE = 500;
const TOO_DEEP = 2589;

/** `EMITLOOP_ONLY` is a regular expression that selects programs by their titles. */
const only = new RegExp(process.env.EMITLOOP_ONLY ?? '');
const programs = wrapperPrograms(sweepsAll).filter(({ title }) => only.test(title));

/** The worst fault of a program as `[kind, detail]`, or `undefined`. */
function faultOf({ lines }, { ranAway, errors, declaration, completions }, asksCompletion) {
  if (ranAway) return ['ran away', 'the compiler was stopped'];

  const unexpected = errors.filter(({ line }) => line !== lines.mistake);
  for (const [kind, error] of [
    ['too deep', errors.find(({ code }) => code === TOO_DEEP)],
    ['unrelated call changed', unexpected.find(({ line }) => line === lines.unrelated)],
    ['wrapper refused', unexpected.find(({ line }) => line !== lines.check)],
    ['result not exact', unexpected[0]],
  ]) {
    if (error) return [kind, `line ${error.line + 1}, ${describeError(error)}`];
  }
  if (lines.mistake !== undefined && errors.length === 0) {
    return ['mistake accepted', `no error on line ${lines.mistake + 1}`];
  }
  if (asksCompletion && !completions?.includes('tick')) {
    return ['name not completed', `got ${JSON.stringify(completions)}`];
  }

  // The wrapper is the last thing that a program exports.
  const signature = /\bread[<(].*/s.exec(declaration || '')?.[0];
  if (!signature) return ['no declaration', 'the wrapper is not in it'];
  if (signature.length > MAX_SIGNATURE)
    return ['declaration too large', `${signature.length} characters`];
}

function sweep(typescript, selected, check) {
  return inWorkspace((folder) =>
    withCompiler(folder, typescript, async (compile) => {
      const failures = [];
      for (const program of selected) {
        const [kind, detail] = (await check(program, compile)) ?? [];
        if (kind) failures.push({ kind, detail, title: program.title, text: program.text });
      }
      return failures;
    }),
  );
}

test('the twin of each wrapper, which has a plain listener, compiles', async (context) => {
  const twins = [
    ...new Map(programs.map(({ twin, title }) => [twin, { text: twin, title }])).values(),
  ];
  const failures = await sweep('5.9', twins, async ({ text }, compile) => {
    const { errors } = await compile({ text, options: { declaration: true } });
    return errors[0] && ['ill-formed', `line ${errors[0].line + 1}, ${describeError(errors[0])}`];
  });
  report(context, twins.length, failures);
});

// The oldest and the newest compiler take a sample. A prime step does not keep meeting one form.
for (const [typescript, step] of [
  ['5.9', 1],
  ['5.4', 11],
  ['7', 7],
]) {
  test(`a generic name's payload is not any on TypeScript ${typescript}`, async (context) => {
    const selected = payloadPrograms().filter(({ title }) => only.test(title));
    const failures = await sweep(typescript, selected, async ({ text }, compile) => {
      const { errors } = await compile({ text, options: {} });
      return (
        errors[0] && ['wrong payload', `line ${errors[0].line + 1}, ${describeError(errors[0])}`]
      );
    });
    report(context, selected.length, failures);
  });

  test(`wrappers are exact and small on TypeScript ${typescript}`, async (context) => {
    const selected = programs.filter((_, index) => index % step === 0);
    const failures = await sweep(typescript, selected, async (program, compile) => {
      const { text, isolated } = program;
      const completeAt = typescript === '7' ? undefined : program.completeAt;
      const options = { declaration: true, emitDeclarationOnly: true };
      // The option came with TypeScript 5.5.
      if (isolated && typescript !== '5.4') options.isolatedDeclarations = true;
      return faultOf(
        program,
        await compile({ text, options, completeAt }),
        completeAt !== undefined,
      );
    });
    report(context, selected.length, failures);
  });
}
