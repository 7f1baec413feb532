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

// A short run lets the compiler settle. After that, each message asks for one round.
await measure(count / scale / 5);
process.on('message', async () => {
  const perEvent = await measure(count);
  process.send({ perEvent, peakMegabytes: process.resourceUsage().maxRSS / 1024 });
});
process.send('ready');
