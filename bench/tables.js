import { markdownTable } from '../scripts/markdown-table.js';

const figure = ({ perEvent }, unit = 'ns') =>
  `${Math.round(perEvent).toLocaleString('en')} ${unit}`;

export const comparisonTable = (results) =>
  markdownTable(
    ['Workload', 'emitloop', 'Compared with', 'Ratio', 'Middle half'],
    results.map(({ title, unit, ours, rival, ratio }) => [
      title,
      figure(ours, unit),
      `${rival.contender}, ${figure(rival, unit)}`,
      ratio.toFixed(2),
      `${rival.low.toFixed(2)}–${rival.high.toFixed(2)}`,
    ]),
  );

export const commitTable = (results, name, timeLimit) =>
  markdownTable(
    ['Workload', 'emitloop', name, `Ours ÷ ${name}`, 'Middle half'],
    results.map(({ title, unit, ours, commit }) => [
      title,
      figure(ours, unit),
      ...(commit.isOut
        ? [commit.hasFailed ? 'cannot run it' : `over ${timeLimit / 1000} s`, '', '']
        : [
            figure(commit, unit),
            commit.ratio.toFixed(2),
            `${commit.low.toFixed(2)}–${commit.high.toFixed(2)}`,
          ]),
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
            other.isOut
              ? `${other.contender} over ${timeLimit / 1000} s`
              : `${other.contender} ${figure(other, unit)}`,
          )
          .join('; '),
      ]),
  );

export const scalingTable = (results) =>
  markdownTable(
    ['Workload', 'Events', 'Time each, at ten times as many', 'Peak memory', 'At ten times'],
    results
      .filter(({ sizes }) => sizes)
      .map(({ title, count, sizes }) => [
        title,
        count.toLocaleString('en'),
        `× ${sizes[0].ratio.toFixed(2)}`,
        ...sizes.map(({ peakMegabytes }) => `${Math.round(peakMegabytes)} MB`),
      ]),
  );
