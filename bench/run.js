// `npm run bench -- [--sets 3] [--only <regex>] [--node <path>] [--chart <file.svg>]`
//   `--against <commit>` builds that commit, and runs it as one more contender.
//   `--skip-scaling` leaves out the runs at ten times the size.
//   `--skip-slow` leaves out the peers that take several times as long as the best.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { buildCommit } from './build-commit.js';
import { drawChart } from './chart.js';
import { compare, TIME_LIMIT } from './compare.js';
import { commitTable, comparisonTable, peersTable, scalingTable } from './tables.js';
import { workloads } from './workloads.js';

const { values: options } = parseArgs({
  options: {
    sets: { type: 'string', default: '3' },
    only: { type: 'string', default: '' },
    node: { type: 'string', default: process.execPath },
    chart: { type: 'string' },
    against: { type: 'string' },
    'skip-scaling': { type: 'boolean' },
    'skip-slow': { type: 'boolean' },
  },
});

const results = [];
process.env.BENCH_FOLDER = mkdtempSync(join(tmpdir(), 'emitloop-bench-'));
try {
  const settings = {
    sets: options.sets,
    node: options.node,
    build: options.against && buildCommit(options.against, process.env.BENCH_FOLDER),
    skipScaling: options['skip-scaling'],
    skipSlow: options['skip-slow'],
  };
  for (const [name, workload] of Object.entries(workloads)) {
    if (!new RegExp(options.only).test(name)) continue;
    console.error(`${workload.title}…`);
    results.push(await compare(name, workload, settings));
  }
} finally {
  rmSync(process.env.BENCH_FOLDER, { recursive: true });
}

const version = execFileSync(options.node, ['--version'], { encoding: 'utf8' }).trim();
const setting = `Node ${version}, ${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${options.sets} sets of processes`;
const compared = results.filter(({ rival }) => rival);
const tables = [comparisonTable(compared), peersTable(results, TIME_LIMIT)];
if (!options['skip-scaling']) tables.push(scalingTable(results));
if (options.against) tables.push(commitTable(results, options.against, TIME_LIMIT));
console.log([setting, ...tables].join('\n\n'));
if (options.chart) writeFileSync(options.chart, drawChart(compared, setting));
