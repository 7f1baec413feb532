// A job is `async (count) => sum`. Its payloads are 0 to count - 1, so the sum checks its output.
import { EventEmitter, once } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';

export const OURS = 'emitloop';
export const FLOOR = 'bare listener';

/** A field is added to in place, where a captured variable would box each new sum. */
export class Total {
  sum = 0;
}

export async function sumOf(loop, valueOf) {
  const total = new Total();
  for await (const item of loop) total.sum += valueOf(item);
  return total.sum;
}

export async function listen(emitter, names = ['data']) {
  const total = new Total();
  for (const name of names) emitter.on(name, (value) => void (total.sum += value));
  await once(emitter, 'end');
  return total.sum;
}

/** A job that emits `size` events a turn into `consume(emitter)`. */
export const inBursts =
  (consume, size = 1000, names = ['data']) =>
  async (count) => {
    const emitter = new EventEmitter();
    const sum = consume(emitter);
    for (let n = 0; n < count;) {
      const end = Math.min(n + size, count);
      if (names.length === 1) for (; n < end; n++) emitter.emit('data', n);
      else for (; n < end; n++) emitter.emit(names[n % names.length], n);
      await turn();
    }
    emitter.emit('end');
    return sum;
  };

export const withEach = (contenders, makeJob, names = Object.keys(contenders)) =>
  Object.fromEntries(names.map((name) => [name, async () => makeJob(await contenders[name]())]));
