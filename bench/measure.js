// One contender on one workload, in a process of its own: `measure.js workload contender scale`.
import { workloads } from './workloads.js';

const [name, contender, scale = 1] = process.argv.slice(2);
const workload = workloads[name];
const count = (workload.counts?.[contender] ?? workload.count) * scale;
const job = await workload.jobs[contender]();

function heapUsed() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

async function measure(count) {
  workload.prepare?.(count);
  let bytes;
  const weigh = (fill) => {
    const before = heapUsed();
    fill();
    bytes = heapUsed() - before;
  };
  const start = process.hrtime.bigint();
  const sum = await job(count, weigh);
  const nanoseconds = Number(process.hrtime.bigint() - start);
  if (sum !== (count * (count - 1)) / 2) throw new Error(`${contender} gave a wrong sum: ${sum}`);
  return (bytes ?? nanoseconds) / count;
}

// A short run lets the compiler settle. Other load on the machine only ever adds time, so the best
// of five runs counts, or of as many as fit in two seconds.
await measure(count / scale / 5);
const deadline = performance.now() + 2000;
const runs = [];
while (runs.length < 5 && performance.now() < deadline) runs.push(await measure(count));
const perEvent = Math.min(...runs);
console.log(JSON.stringify({ perEvent, peakMegabytes: process.resourceUsage().maxRSS / 1024 }));
