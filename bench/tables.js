import { markdownTable } from '../scripts/markdown-table.js';

const figure = ({ perEvent }, unit = 'ns') =>
  `${Math.round(perEvent).toLocaleString('en')} ${unit}`;

export const comparisonTable = (results) =>
  markdownTable(
    ['Workload', 'emitloop', 'Compared with', 'Ratio', 'Range of rounds', 'Target'],
    results.map(({ title, unit, ours, rival, ratio, ratios, target }) => [
      title,
      figure(ours, unit),
      `${rival.contender}, ${figure(rival, unit)}`,
      ratio.toFixed(2),
      `${Math.min(...ratios).toFixed(2)}–${Math.max(...ratios).toFixed(2)}`,
      target ? `≤ ${target}${ratio <= target ? '' : ', **missed**'}` : '',
    ]),
  );

export const peersTable = (results, timeLimit) =>
  markdownTable(
    ['Workload', 'The others'],
    results
      .filter(({ others }) => others.length > 1)
      .map(({ title, unit, others, rival }) => [
        title,
        others
          .filter((other) => other !== rival)
          .map((other) =>
            other.perEvent === Infinity
              ? `${other.contender} over ${timeLimit / 1000} s`
              : `${other.contender} ${figure(other, unit)}`,
          )
          .join('; '),
      ]),
  );

export const scalingTable = (results) =>
  markdownTable(
    ['Workload', 'Events', 'Time each', 'At ten times', 'Peak memory', 'At ten times'],
    results
      .filter(({ tenfold }) => tenfold)
      .map(({ title, count, ours, tenfold }) => [
        title,
        count.toLocaleString('en'),
        ...[ours, tenfold].map((entry) => figure(entry)),
        ...[ours, tenfold].map(({ peakMegabytes }) => `${Math.round(peakMegabytes)} MB`),
      ]),
  );
