// Prints the comparison with the peers that docs/performance.md cites.
import { markdownTable } from '../../scripts/markdown-table.js';
import { corpus, further } from './cases.js';
import { score } from './score.js';

const cases = [...corpus, ...further].filter(({ untyped }) => !untyped);
const names = ['iterate', 'events.on', 'p-event'];
const scores = await Promise.all(names.map((name) => score(name, cases)));

const tally = (isCounted) =>
  scores.map(({ results }) => {
    const counted = results.filter(isCounted);
    return `${counted.filter(({ verdict }) => verdict === 'exact').length} of ${counted.length}`;
  });

const rows = [...new Set(cases.map((each) => each.package))].sort().map((name) => {
  const { event, got } = scores[0].results.find((each) => each.package === name);
  const example = `\`${event}\`: \`${got.replaceAll('|', '\\|')}\``;
  return [name, example, ...tally((each) => each.package === name)];
});
console.log(
  markdownTable(
    ['Library', 'For example', ...names],
    [...rows, ['**All**', '', ...tally(() => true)]],
  ),
);
