// `npm run bench -- [--sets 3] [--only <regex>] [--node <path>] [--chart <file.svg>]`
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.js';
import { compare, TIME_LIMIT } from './compare.js';
import { comparisonTable, peersTable, scalingTable } from './tables.js';
import { workloads } from './workloads.js';

const { values: options } = parseArgs({
  options: {
    sets: { type: 'string', default: '3' },
    only: { type: 'string', default: '' },
    node: { type: 'string', default: process.execPath },
    chart: { type: 'string' },
  },
});

const results = [];
process.env.BENCH_FOLDER = mkdtempSync(join(tmpdir(), 'emitloop-bench-'));
try {
  for (const [name, workload] of Object.entries(workloads)) {
    if (!new RegExp(options.only).test(name)) continue;
    console.error(`${workload.title}…`);
    results.push(await compare(name, workload, options));
  }
} finally {
  rmSync(process.env.BENCH_FOLDER, { recursive: true });
}

const version = execFileSync(options.node, ['--version'], { encoding: 'utf8' }).trim();
const setting = `Node ${version}, ${availableParallelism()} cores of ${cpus()[0].model.trim()}, ${options.sets} sets of processes`;
const compared = results.filter(({ rival }) => rival);
const tables = [comparisonTable(compared), peersTable(results, TIME_LIMIT), scalingTable(results)];
console.log([setting, ...tables].join('\n\n'));
if (options.chart) writeFileSync(options.chart, drawChart(compared, setting));
