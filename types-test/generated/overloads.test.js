// Whatever overloads an emitter has, a payload is the plain listener's, or wider.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withCompiler } from './compiler.js';
import { DECLARATIONS, overloadedEmitters } from './overloads.js';
import { describeError, report } from './report.js';
import { inWorkspace, sweepsAll } from './workspace.js';

const EMITTERS_IN_A_PROGRAM = 40;

const hasAny = (type) => /\bany\b/.test(type);

/** The fault of one probe as `[kind, detail]`, or `undefined`. It is compared with each oracle. */
function faultOf(error, comparisons) {
  if (error) return ['refused', describeError(error)];
  const { from: plain, to: ours } = comparisons[0];
  const detail = `a plain listener gets ${plain}, and we give ${ours}`;
  if (!comparisons.some(({ fits }) => fits)) return ['wrong', detail];
  if (hasAny(ours) && !hasAny(plain)) return ['any', detail];
}

async function failuresIn(emitters, compile) {
  const text = [DECLARATIONS, ...emitters.map((emitter) => emitter.text)].join('\n');
  const probes = emitters.flatMap((emitter) =>
    emitter.probes.map((probe) => ({ ...probe, emitter })),
  );
  const pairs = probes.flatMap(({ ours, oracles }) => oracles.map((oracle) => [oracle, ours]));
  const { ranAway, errors, comparisons } = await compile({ text, pairs });
  if (ranAway)
    return [{ kind: 'ran away', title: emitters[0].title, detail: 'or one after it', text }];

  const lines = text.split('\n');
  const illFormed = errors.filter(({ line }) => !probes.some(({ call }) => call === lines[line]));
  assert.deepEqual(
    illFormed.map((error) => `${lines[error.line]} ${describeError(error)}`),
    [],
  );

  return probes.flatMap(({ name, call, oracles, emitter }) => {
    const error = errors.find(({ line }) => lines[line] === call);
    const [kind, detail] = faultOf(error, comparisons.splice(0, oracles.length)) ?? [];
    const title = `'${name}' on ${emitter.title}`;
    return kind ? { kind, detail, title, text: `${DECLARATIONS}\n${emitter.text}` } : [];
  });
}

test('no payload is wrong among two or three overloads', async (context) => {
  const emitters = overloadedEmitters(sweepsAll);
  const failures = [];
  await inWorkspace((folder) =>
    withCompiler(folder, '5.9', async (compile) => {
      for (let start = 0; start < emitters.length; start += EMITTERS_IN_A_PROGRAM) {
        failures.push(
          ...(await failuresIn(emitters.slice(start, start + EMITTERS_IN_A_PROGRAM), compile)),
        );
      }
    }),
  );
  report(context, emitters.flatMap(({ probes }) => probes).length, failures);
});
