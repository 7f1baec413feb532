// A child's output and its exit, in one tagged loop that ends when all three sources have.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { iterate, merge } from 'emitloop';

const script = `console.log('one\\ntwo'); console.error('careful'); process.exitCode = 3;`;
const child = spawn(process.execPath, ['--eval', script]);

const events = merge({
  out: iterate(createInterface(child.stdout), 'line').payloads(),
  err: iterate(createInterface(child.stderr), 'line').payloads(),
  exit: iterate(child, 'exit', { doneOn: 'exit' }),
});

for await (const { source, value } of events) {
  if (source === 'exit') console.log('exit', value.args[0] ?? value.args[1]);
  else console.log(source, value.toUpperCase());
}
