// What every library has to pass. A plain listener and `stream.finished` are the oracles.
import assert from 'node:assert/strict';
import { finished } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { iterate, once } from './entry.js';
import { spyOn } from './spy.js';

async function until(isDone, what) {
  for (let waited = 0; !isDone(); waited += 2) {
    assert.ok(waited < 5000, `Gave up waiting for ${what}.`);
    await sleep(2);
  }
}

async function open({ source, name, options }, more) {
  const flow = iterate(source, name, { ...options, ...more });
  await flow.ready;
  return flow;
}

/** What a plain listener hears. `sendEach` waits for each item to be heard. */
async function overhear({ source, name, send, listen = (...args) => source.on(...args) }) {
  const heard = [];
  const added = listen(name, (...args) => void heard.push(args));
  if (added !== source) await added;
  async function sendEach(count) {
    for (let n = 0; n < count; n++) {
      const before = heard.length;
      await send(n);
      await until(() => heard.length > before, 'the plain listener');
    }
  }
  return { heard, sendEach };
}

async function drain(flow) {
  const items = [];
  const read = flow.forEach(({ args }) => items.push(args));
  return {
    items,
    ...(await read.then(
      () => ({}),
      (error) => ({ error }),
    )),
  };
}

function assertSame(items, heard, { payloadOf = (first) => first }) {
  assert.equal(items.length, heard.length);
  items.forEach((args, at) => assert.equal(payloadOf(args[0]), payloadOf(heard[at][0])));
}

/** readable-stream 2 emits its error after `finished` has answered, so that is listened for too. */
async function verdictOf({ source }) {
  let heard;
  source.on('error', (error) => (heard ??= error));
  const verdict = await new Promise((resolve) => finished(source, resolve));
  await sleep(1);
  return verdict ?? heard;
}

/** The listeners on a source that can list them. */
const countListeners = (source) =>
  '_events' in source && 'eventNames' in source
    ? source.eventNames().reduce((sum, name) => sum + source.listenerCount(name), 0)
    : undefined;

/** Any listener that is left on the source holds the loop's options, so they outlive a collection. */
async function isHeld(mark) {
  for (let round = 0; round < 3; round++) {
    await sleep(5);
    globalThis.gc();
    if (!mark.deref()) return false;
  }
  return true;
}

const reason = new Error('enough');
const waysOut = {
  async break(flow) {
    for await (const item of flow) if (item) break;
  },
  async close(flow) {
    flow.close();
    assert.ok((await flow.toArray()).length > 0);
  },
  async abort(flow, aborter) {
    aborter.abort(reason);
    await assert.rejects(flow.next(), reason);
  },
  throw: (flow) =>
    assert.rejects(
      flow.forEach(() => Promise.reject(reason)),
      reason,
    ),
  dispose: (flow) => flow[Symbol.asyncDispose](),
};

const leaving = (leave) => async (subject) => {
  const { sendEach } = await overhear(subject);
  const before = countListeners(subject.source);
  const aborter = new AbortController();
  const run = async () => {
    const trace = () => {};
    const flow = await open(subject, { trace, signal: aborter.signal });
    await sendEach(2);
    await leave(flow, aborter);
    return new WeakRef(trace);
  };
  assert.equal(await isHeld(await run()), false, 'a listener is left');
  assert.equal(countListeners(subject.source), before);
};

const ending = (how) => async (subject) => {
  const outcome = drain(await open(subject));
  const verdict = subject.isStream && verdictOf(subject);
  const { heard, sendEach } = await overhear(subject);
  await sendEach(5);
  await subject[how]();
  const { items, error } = await outcome;
  assertSame(items, heard, subject);
  assert.equal(error !== undefined, how === 'fail', error);
  if (verdict) assert.equal(error?.message, (await verdict)?.message);
};

const overBefore = (how) => async (subject) => {
  const first = drain(await open(subject));
  await subject[how]();
  await first;
  await sleep(20);
  const { items, error } = await drain(iterate(subject.source, subject.name, subject.options));
  assert.deepEqual(items, []);
  if (!subject.forgetsFailure) assert.equal(error !== undefined, how === 'fail', error);
};
const ifItKnows = (check) =>
  Object.assign(check, { appliesTo: (subject) => subject.knowsItIsOver });

const LISTENING = ['on', 'addListener', 'addEventListener'];
const LETTING_GO = ['off', 'removeListener', 'un', 'removeEventListener'];
const removerOf = ({ source }) => LETTING_GO.map((key) => source[key]).find(Boolean);
/** To pause, and to give out what the pause held back. The first two only ask. */
const FLUSHING = ['prependListener', 'read', 'emit data', 'emit end'];
const HOLDING_BACK = ['isPaused', 'listenerCount', 'pause', 'resume', ...FLUSHING];

const spying = (how) => async (subject) => {
  const { spy, assertOnly } = spyOn(subject.source);
  const { name, options = {} } = subject;
  const watched = { ...subject, source: spy };
  const chaining = { highWaterMark: 1, onEmit: () => spy, trace: () => spy };
  const { sendEach } = await overhear(subject);
  const [left, closed] = [await open(watched, chaining), await open(watched, chaining)];
  const first = once(spy, name, options);
  const last = await open(watched, chaining);
  await sendEach(1);
  await first;
  await left.return();
  closed.close();
  await drain(closed);
  await subject[how]();
  await drain(last);
  await sleep(5);
  const members = subject.source[name] ? [name, options.doneOn, options.throwOn] : [];
  const holdingBack = subject.isStream ? HOLDING_BACK : [];
  assertOnly([LISTENING, LETTING_GO, options.via, members, holdingBack].flat());
};

export const checks = {
  'gives what a plain listener hears, in order, and ends': ending('end'),
  'throws a failure after what came before it': ending('fail'),
  ...Object.fromEntries(
    Object.entries(waysOut).map(([way, leave]) => [`lets go at ${way}`, leaving(leave)]),
  ),

  'gets only the calls that it is owed, up to its end': spying('end'),
  'gets only the calls that it is owed, up to its failure': spying('fail'),

  async 'harms no other listener by leaving during an event'(subject) {
    const { source, name, options } = subject;
    const loops = [await open(subject), await open(subject)].map(drain);
    const waits = [once(source, name, options), once(source, name, options)];
    const { heard, sendEach } = await overhear(subject);
    await sendEach(2);
    await Promise.all(waits);
    await subject.end();
    for (const { items } of await Promise.all(loops)) assertSame(items, heard, subject);
  },

  'does remove every listener, if its remover declares only a name': Object.assign(
    async (subject) => {
      const { heard, sendEach } = await overhear(subject);
      await sendEach(1);
      removerOf(subject).call(subject.source, subject.name, () => {});
      await sleep(5, await subject.send(1));
      assert.equal(heard.length, 1);
    },
    { appliesTo: (subject) => removerOf(subject)?.length === 1 && subject.source.on?.length > 1 },
  ),

  async 'is seen to hold a loop that has not left'(subject) {
    const run = async (trace) => (await open(subject, { trace }), new WeakRef(trace));
    assert.equal(await isHeld(await run(() => {})), true);
  },

  async 'loses nothing to a stalled reader, and is paused if it is a stream'(subject) {
    const records = [];
    const flow = await open(subject, { highWaterMark: 4, trace: ({ type }) => records.push(type) });
    const { heard, sendEach } = await overhear(subject);
    await sendEach(1);
    for (let n = 1; n < 40; n++) await sleep(1, await subject.send(n));
    await sleep(30);
    if (subject.isStream)
      assert.ok(records.includes('pause') && heard.length < 10, `${heard.length} taken`);
    await subject.end();
    const { items, error } = await drain(flow);
    assert.ifError(error);
    assertSame(items, heard, subject);
    assert.ok(subject.isBytes || items.length >= 40, `${items.length} items`);
  },

  async 'gives a stalled reader all that was sent before a failure'(subject) {
    const flow = await open(subject, { highWaterMark: 4 });
    for (let n = 0; n < 12; n++) await sleep(2, await subject.send(n));
    await sleep(100);
    await subject.fail();
    await sleep(20);
    const { items, error } = await drain(flow);
    assert.notEqual(error, undefined);
    if (!subject.isBytes) assert.equal(items.length, 12);
  },

  'ends if the source had ended before the call': ifItKnows(overBefore('end')),
  'throws if the source had failed before the call': ifItKnows(overBefore('fail')),
};
