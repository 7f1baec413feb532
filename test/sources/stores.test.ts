// Whatever has a `subscribe`, in the shapes that real libraries have.
import { EventEmitter } from 'node:events';
import * as rx from 'rxjs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { from } from '../../src/index.js';
import { boom, drain, explode } from '../support/loops.js';
import { deferred, isPending, turn } from '../support/time.js';

describe('a store', () => {
  test('is given one function, and unsubscribed', async () => {
    const listeners = new Set();
    const subscribe = vi.fn((fn) => (listeners.add(fn), () => listeners.delete(fn)));
    const set = (value) => listeners.forEach((listener) => listener(value, 'the one before'));
    const values = from({ subscribe, set });
    [1, undefined].forEach(set);
    expect(await values.take(2).toArray()).toEqual([1, undefined]);
    expect([listeners.size, subscribe.mock.calls]).toEqual([0, [[expect.any(Function)]]]);
  });

  test('may announce a change to its second argument', async () => {
    const subscribe = (run, invalidate) => (run(1), invalidate(), run(2), () => {});
    expect(await from({ subscribe }).take(2).toArray()).toEqual([1, 2]);
  });

  test.each(['getState', 'notifySubscribers', 'cancelAll'])(
    'with %s gets nothing for its further parameters',
    async (method) => {
      const subscribe = (listener, options, event) => listener([options, event]);
      const { value } = await from({ subscribe, [method]: explode }).next();
      expect(value).toEqual([undefined, undefined]);
    },
  );

  test('may call its second argument to compare', async () => {
    const subscribe = (listener, equals = Object.is) => void (equals(0, 1) || listener(1));
    expect(await from({ subscribe }).take(1).toArray()).toEqual([1]);
  });

  test('whose own TypeError is no refusal fails the loop with it, and repeats no value', async () => {
    const error = new TypeError('a bug');
    const failing = (listen) => ({
      subscribe(listener) {
        listen(listener);
        throw error;
      },
    });
    const early = failing((listener) => typeof listener === 'object' && explode());
    expect(await drain(from(early))).toEqual({ items: [], error });
    expect(await drain(from(failing(({ next }) => next(1))))).toEqual({ items: [1], error });
  });

  test('that throws fails the loop, and is not asked again', async () => {
    const subscribe = vi.fn(explode);
    expect(await drain(from({ subscribe }))).toEqual({ items: [], error: boom });
    expect(subscribe).toHaveBeenCalledOnce();
  });
});

describe.each([
  ['takes an observer', (inner) => (o) => inner.subscribe({ ...o })],
  [
    'takes three callbacks',
    (inner) => (next, error, complete) => inner.subscribe({ next, error, complete }),
  ],
  ['passes its argument on to RxJS', (inner) => (o) => inner.subscribe(o)],
  [
    'passes it on to an operator',
    (inner) => (o) => inner.pipe(rx.mergeMap((n) => [n])).subscribe(o),
  ],
  [
    'insists on an object',
    (inner) => (o) => {
      if (typeof o !== 'object') throw new TypeError('Expected an observer.');
      return inner.subscribe(o);
    },
  ],
])('a subscribe with no interop key that %s', (_, wrap) => {
  test.each([
    ['complete', undefined],
    ['error', boom],
  ])('ends the loop at %s', async (ending, error) => {
    const subject = new rx.Subject();
    const flow = from({ subscribe: wrap(subject) });
    subject.next(1);
    subject.next(2);
    subject[ending](boom);
    expect(await drain(flow)).toEqual({ items: [1, 2], error });
  });

  test('is torn down once, when it is left or has ended at once', async () => {
    const teardown = vi.fn();
    await from({ subscribe: wrap(new rx.Observable(() => teardown)) }).return();
    expect(teardown).toHaveBeenCalledOnce();
    await from({ subscribe: wrap(new rx.Observable((o) => (o.complete(), teardown))) }).toArray();
    expect(teardown).toHaveBeenCalledTimes(2);
  });
});

test.each([
  ['get', (inner) => (next, error, complete) => inner(next, error, complete)],
  [
    'set',
    (inner) =>
      (...callbacks) =>
        inner(...callbacks),
  ],
])('an Observable with a method named %s still ends the loop', async (method, wrap) => {
  const subscribe = wrap((next, _error, complete) => (next(1), complete()));
  expect(await from({ subscribe, [method]: explode }).toArray()).toEqual([1]);
});

test.each([new TypeError('Expected an object'), new Error('Observer must be an Object')])(
  'a source may refuse a function with %s',
  async (error) => {
    const subscribe = (sink) => {
      if (typeof sink !== 'object') throw error;
      sink.complete();
    };
    expect(await from({ subscribe }).toArray()).toEqual([]);
  },
);

test("the web's Observable is given an object, since it takes a function for next alone", async () => {
  const subscribe = vi.fn((observer) => observer.complete());
  await from({ [Symbol.toStringTag]: 'Observable', subscribe }).toArray();
  expect(typeof subscribe.mock.calls[0][0]).toBe('object');
});

test('the interop key may be the symbol of a polyfill', async () => {
  Symbol.observable = Symbol('observable');
  onTestFinished(() => void delete Symbol.observable);
  expect(await from({ [Symbol.observable]: () => rx.of(1) }).toArray()).toEqual([1]);
});

describe('a subscription', () => {
  test('that comes in a promise is waited for, and undone', async () => {
    const [coming, unsubscribe] = [deferred(), vi.fn()];
    const flow = from({ subscribe: () => coming.promise });
    expect(await isPending(flow.ready)).toBe(true);
    flow.close();
    coming.resolve({ unsubscribe });
    await turn();
    expect(unsubscribe).toHaveBeenCalledOnce();
  });

  test('that is refused later fails the loop', async () => {
    await expect(from({ subscribe: async () => explode() }).next()).rejects.toBe(boom);
  });

  test('may be an emitter, or the source itself', async () => {
    const unsubscribe = vi.fn();
    const channel = { subscribe: () => channel, unsubscribe, then: explode, dispose: explode };
    await from(channel).return();
    await from({ subscribe: () => Object.assign(new EventEmitter(), { unsubscribe }) }).return();
    expect(unsubscribe.mock.calls).toEqual([[], []]);
  });

  test('with no handle is undone by unsubscribe(listener), and by no other unsubscribe', async () => {
    const listeners = new Set();
    const subscribe = (listener) => void listeners.add(listener);
    await from({ subscribe, unsubscribe: (listener) => listeners.delete(listener) }).return();
    expect(listeners.size).toBe(0);
    await from({ subscribe, unsubscribe: explode }).return();
  });
});
