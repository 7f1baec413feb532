// Runs the checks on one library, in a process that then has to exit by itself.
import assert from 'node:assert/strict';
import { checks } from './checks.js';
import { emitters } from './emitters.js';
import { isLight, iterate, once } from './entry.js';
import { streams } from './streams.js';

const makeSubject = { ...emitters, ...streams }[process.argv[2]];

/** Whether both calls of the light entry refuse the library, and say what to import. */
async function isRefused() {
  const { source, name, options, dispose } = await makeSubject();
  const refusal = { name: 'TypeError', message: /import from "emitloop"/ };
  try {
    await iterate(source, name, options).return();
    return false;
  } catch {
    for (const call of [iterate, once]) assert.throws(() => call(source, name, options), refusal);
    return true;
  } finally {
    await dispose?.();
  }
}

if (isLight && (await isRefused())) {
  console.log('refused');
  // Nothing has read the source, so it may keep the process alive.
  process.exit();
}
for (const [title, check] of Object.entries(checks)) {
  const subject = await makeSubject();
  console.log(title);
  if (check.appliesTo?.(subject) ?? !check.appliesTo) await check(subject);
  await subject.dispose?.();
}
console.log('passed');
