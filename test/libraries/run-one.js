// Runs the checks on one library, in a process that then has to exit by itself.
import { checks } from './checks.js';
import { emitters } from './emitters.js';
import { streams } from './streams.js';

const makeSubject = { ...emitters, ...streams }[process.argv[2]];
for (const [title, check] of Object.entries(checks)) {
  const subject = await makeSubject();
  console.log(title);
  if (check.appliesTo?.(subject) ?? !check.appliesTo) await check(subject);
  await subject.dispose?.();
}
console.log('passed');
