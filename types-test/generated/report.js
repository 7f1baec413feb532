// Words the result of a sweep: a tally, the first failures of each kind, and one program for each.
import assert from 'node:assert/strict';

const LISTED = process.env.EMITLOOP_LIST === 'all' ? Infinity : 5;

export const describeError = ({ code, message }) =>
  `TS${code}: ${message.split('\n')[0].slice(0, 160)}`;

/** Fails the test if there are failures. Each is `{ kind, title, detail, text }`. */
export function report(context, total, failures) {
  assert.ok(total > 0, 'nothing was generated');
  const kinds = [...new Set(failures.map(({ kind }) => kind))].map((kind) =>
    failures.filter((failure) => failure.kind === kind),
  );
  const counts = kinds.map((group) => `; ${group[0].kind}: ${group.length}`).join('');
  const tally = `${failures.length} of ${total} failed${counts}`;
  context.diagnostic(tally);
  if (failures.length === 0) return;

  const sections = kinds.map((group) =>
    [
      `## ${group[0].kind}`,
      ...group.slice(0, LISTED).map(({ title, detail }) => `- ${title}: ${detail}`),
      'The first of these programs:',
      group[0].text,
    ].join('\n'),
  );
  assert.fail([`${tally}. EMITLOOP_LIST=all lists every failure.`, ...sections].join('\n\n'));
}
