// Past one machine. Our queue lives in one process and dies with it, so work that must survive, or
// spread over machines, belongs in an engine such as BullMQ. Its events still make a good loop.
// Set REDIS_URL to your server.
import { Queue, Worker } from 'bullmq';
import { iterate } from 'emitloop';
import { Redis } from 'ioredis';

const url = process.env.REDIS_URL;
if (!url) throw new Error('Set REDIS_URL, for instance to redis://127.0.0.1:6379.');
const connection = new Redis(url, { maxRetriesPerRequest: null });

const queue = new Queue<number>('emitloop-example-roots', { connection });
const worker = new Worker<number, number>(
  queue.name,
  async ({ data }) => {
    if (data < 0) throw new Error('no real root');
    return Math.sqrt(data);
  },
  { connection },
);
// BullMQ reconnects by itself, so a lost connection is logged and does not end the loop.
const log = (error: Error) => console.error(error.message);
queue.on('error', log);
worker.on('error', log);

try {
  await using outcomes = iterate(worker, ['completed', 'failed'], {
    throwOn: [],
    idleTimeout: 30_000,
  });
  const numbers = [9, -1, 16];
  await queue.addBulk(numbers.map((data) => ({ name: 'root', data })));

  await outcomes.take(numbers.length).match({
    completed: (job, root) => console.log(`the root of ${job.data} is ${root}`),
    failed: (job, error) => console.log(`${job?.data} failed: ${error.message}`),
  });
} finally {
  await worker.close();
  await queue.close();
  connection.disconnect();
}
