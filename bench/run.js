// `npm run bench -- [--rounds 7] [--only <regex>] [--node <path>] [--chart <file.svg>]`
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.js';
import { comparisonTable, peersTable, scalingTable } from './tables.js';
import { FLOOR, OURS, workloads } from './workloads.js';

const TIME_LIMIT = 20_000;

const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '7' },
    only: { type: 'string', default: '' },
    node: { type: 'string', default: process.execPath },
    chart: { type: 'string' },
  },
});

/** One process's result, or `undefined` if it ran out of time. */
function measure(name, contender, scale) {
  const script = fileURLToPath(new URL('measure.js', import.meta.url));
  const run = spawnSync(options.node, ['--expose-gc', script, name, contender, scale], {
    encoding: 'utf8',
    timeout: TIME_LIMIT,
  });
  if (run.error?.code === 'ETIMEDOUT') return undefined;
  if (run.status !== 0)
    throw new Error(`${contender} failed at "${name}": ${run.error ?? run.stderr}`);
  return JSON.parse(run.stdout);
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function compare(name, workload) {
  const entries = Object.keys(workload.jobs).map((contender) => ({
    contender,
    scale: 1,
    runs: [],
  }));
  if (workload.scales) entries.push({ contender: OURS, scale: 10, runs: [] });
  for (let round = 0; round < Number(options.rounds); round++) {
    for (const entry of round % 2 ? entries.toReversed() : entries) {
      if (!entry.runs.includes(undefined))
        entry.runs.push(measure(name, entry.contender, entry.scale));
    }
  }
  for (const entry of entries) {
    for (const key of ['perEvent', 'peakMegabytes']) {
      entry[key] = entry.runs.includes(undefined)
        ? Infinity
        : median(entry.runs.map((run) => run[key]));
    }
  }
  const tenfold = workload.scales && entries.pop();
  const [ours, ...others] = entries;
  const [rival] = others
    .filter(({ contender }) => contender === (workload.against ?? contender) && contender !== FLOOR)
    .sort((a, b) => a.perEvent - b.perEvent);
  const ratios = ours.runs.map((run, round) => run?.perEvent / rival.runs[round]?.perEvent);
  return {
    ...workload,
    ours,
    others,
    rival,
    tenfold,
    ratios,
    ratio: ours.perEvent / rival.perEvent,
  };
}

const results = [];
process.env.BENCH_FOLDER = mkdtempSync(join(tmpdir(), 'emitloop-bench-'));
try {
  for (const [name, workload] of Object.entries(workloads)) {
    if (!new RegExp(options.only).test(name)) continue;
    console.error(`${workload.title}…`);
    results.push(compare(name, workload));
  }
} finally {
  rmSync(process.env.BENCH_FOLDER, { recursive: true });
}

const version = execFileSync(options.node, ['--version'], { encoding: 'utf8' }).trim();
const setting = `Node ${version}, ${availableParallelism()} cores of ${cpus()[0].model.trim()}, median of ${options.rounds} rounds`;
const tables = [comparisonTable(results), peersTable(results, TIME_LIMIT), scalingTable(results)];
console.log([setting, ...tables].join('\n\n'));
if (options.chart) writeFileSync(options.chart, drawChart(results, setting));
