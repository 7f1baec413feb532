// What the package must do on any host. It uses only the web's globals, and the host's
// `AsyncLocalStorage` if there is one. `expected.ts` has the right answers.
import {
  Channel,
  ClosedError,
  concat,
  from,
  Gate,
  iterate,
  mapConcurrent,
  merge,
  once,
  Pool,
  share,
  subscribe,
  TimeoutError,
} from 'emitloop';
import * as light from 'emitloop/light';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const failureOf = (promise) => promise.then(String, (error) => error);

/** An event target that counts its listeners. */
class Door extends EventTarget {
  listeners = 0;
  addEventListener(...args) {
    this.listeners++;
    super.addEventListener(...args);
  }
  removeEventListener(...args) {
    this.listeners--;
    super.removeEventListener(...args);
  }
  emit(...names) {
    for (const name of names) this.dispatchEvent(new Event(name));
  }
}

const checks = {
  async loop() {
    const door = new Door();
    const events = iterate(door, ['knock', 'ring'], { doneOn: 'end', yieldEvery: 1 });
    door.emit('knock', 'ring', 'end');
    const seen = [];
    for await (const { event } of events) seen.push(event);
    return [seen, door.listeners];
  },
  async abort() {
    const [door, aborter] = [new Door(), new AbortController()];
    // Only a host with `AbortSignal.any` gives a way past such a listener.
    if ('any' in AbortSignal) aborter.signal.onabort = (event) => event.stopImmediatePropagation();
    const read = failureOf(iterate(door, 'knock', { signal: aborter.signal }).next());
    aborter.abort('enough');
    return [await read, door.listeners];
  },
  async light() {
    const [door, aborter] = [new Door(), new AbortController()];
    const events = light.iterate(door, ['knock', 'ring'], { doneOn: 'end' });
    const first = light.once(door, 'ring');
    const closed = failureOf(light.once(door, 'never', { doneOn: 'end' }));
    const aborted = failureOf(light.iterate(door, 'never', { signal: aborter.signal }).next());
    door.emit('knock', 'ring', 'end');
    aborter.abort('enough');
    const seen = [];
    for await (const { event } of events) seen.push(event);
    const pushed = await from(light.subscribe(({ push, close }) => close(push(1)))).toArray();
    const isClosed = (await closed) instanceof ClosedError;
    return [seen, (await first).event, isClosed, await aborted, pushed, door.listeners];
  },
  async timeout() {
    const error = await failureOf(once(new Door(), 'knock', { timeout: 5 }));
    return error instanceof TimeoutError && error.code;
  },
  async streams() {
    const channel = new Channel();
    await channel.write('a');
    channel.close();
    const text = new Response('b').body.pipeThrough(new TextDecoderStream());
    return (await merge(channel, concat(text, ['c'])).toArray()).sort();
  },
  // Long enough to give the event loop several turns.
  long: () =>
    from(share(Array.from({ length: 3000 }, (_, n) => n)))
      .debounce(1000)
      .toArray(),
  batch: () =>
    subscribe(({ push }) => [1, 2].forEach((n) => push(n)))
      .batch({ size: 5, within: 5 })
      .take(1)
      .toArray(),
  async retry() {
    const failed = new Set();
    const double = async (n) => {
      if (failed.has(n)) return n * 2;
      failed.add(n);
      throw new Error('busy');
    };
    return mapConcurrent([1, 2, 3], double, {
      concurrency: 2,
      retries: 1,
      retryDelay: 1,
    }).toArray();
  },
  async rate() {
    const start = Date.now();
    const options = { concurrency: 3, rate: { limit: 1, interval: 30 } };
    const starts = await mapConcurrent([0, 1, 2], () => Date.now() - start, options).toArray();
    return starts.map((time, at) => time >= at * 30 - 2);
  },
  async pool() {
    const [seen, closed] = [[], new Gate()];
    const pool = new Pool(async (n) => seen.push(await sleep(1).then(() => n)), { concurrency: 1 });
    pool.on('idle', async () => closed.open(await pool.close()));
    for (const n of [1, 2, 3]) void pool.add(n);
    await closed.wait();
    return seen;
  },
};

/** What each callback finds in the store: the reader's value, and then that of each `add()`. */
async function contexts(storage) {
  const seen = [];
  const note = async () => void seen.push(storage.getStore());
  const door = new Door();
  const loop = storage.run('reader', () => iterate(door, 'knock').take(1).forEach(note));
  storage.run('emitter', () => door.emit('knock'));
  await loop;
  const pool = new Pool(note, { concurrency: 1 });
  for (const user of 'abc') void storage.run(user, () => pool.add(user));
  await pool.close();
  return seen;
}

/** The check's answer, or else what went wrong, so that a failure names its check. */
function outcomeOf(check) {
  let timer;
  const limit = new Promise((resolve) => (timer = setTimeout(resolve, 10_000, 'It hangs.')));
  return Promise.race([check().catch(String), limit]).finally(() => clearTimeout(timer));
}

export async function runChecks(AsyncLocalStorage) {
  const results = {};
  for (const [name, check] of Object.entries(checks)) results[name] = await outcomeOf(check);
  if (AsyncLocalStorage)
    results.contexts = await outcomeOf(() => contexts(new AsyncLocalStorage()));
  return results;
}
