// All that the library asks of its host beyond the language and `setTimeout`. A host may lack a
// thing, or have a stub in its place that throws, as an edge runtime does. A refusal counts as absence.

/** The async context of some earlier moment. */
export interface Context {
  runInAsyncScope<Self, Input>(
    job: (this: Self, input: Input) => void,
    self: Self,
    input: Input,
  ): void;
}

/** An `AsyncLocalStorage`. */
export interface ContextStore<Value> {
  run<Result>(value: Value, job: () => Result): Result;
  getStore(): Value | undefined;
  disable?(): void;
}

type StoreClass = new <Value>() => ContextStore<Value>;

interface Builtins {
  async_hooks: {
    AsyncResource: new (type: string, options: object) => Context;
    AsyncLocalStorage: StoreClass;
  };
  events: { addAbortListener(signal: AbortSignal, listener: () => void): unknown };
  'timers/promises': { scheduler?: { yield?(): Promise<void> } };
}

const host = globalThis as {
  process?: {
    versions?: { node?: string };
    getBuiltinModule?<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined;
  };
  AsyncLocalStorage?: StoreClass;
  document?: unknown;
  // Never by its bare name, of which Next.js warns in an edge route.
  MessageChannel: new () => MessageChannel;
  navigator?: { userAgent?: string };
  performance?: { now?(): number };
  setImmediate?: (job: () => void) => unknown;
};

/** The answer, or `undefined` if asking throws. */
export function ask<Answer>(question: () => Answer): Answer | undefined {
  try {
    return question();
  } catch {
    return undefined;
  }
}

/** Asks at the first use, and only then: a refusal is slow, and some hosts log it. */
export function askOnce<Answer>(question: () => Answer): () => Answer | undefined {
  let asked: { answer: Answer | undefined } | undefined;
  return () => (asked ??= { answer: ask(question) }).answer;
}

// Not imported, so that the package loads where there are no such modules.
const builtin = <Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined =>
  ask(() => host.process?.getBuiltinModule?.(name));

/** Gives the function that captures the current async context. */
export const contextMaker = /* @__PURE__ */ askOnce(() => {
  const Resource = builtin('async_hooks')?.AsyncResource;
  // Node's default, spelt out, because its own object of defaults is slow to read.
  const options = { requireManualDestroy: false };
  const make = Resource && ((): Context => new Resource('emitloop', options));
  make?.().runInAsyncScope(() => undefined, undefined, undefined);
  return make;
});

/**
 * A context that holds nobody's store. No call gives one, but Node keeps all that a resource has
 * captured in objects under its symbols. Where that is not so, this is the current context.
 */
export function emptyContext(): Context | undefined {
  return ask(() => {
    const context = contextMaker()?.() as Context & Record<symbol, unknown>;
    for (const key of Object.getOwnPropertySymbols(context)) {
      if (typeof context[key] === 'object') context[key] = undefined;
    }
    return context;
  });
}

/** Whether promises may carry an async context, though `contextMaker` has none to give. */
export const hasHiddenContext = /* @__PURE__ */ askOnce(
  () =>
    host.AsyncLocalStorage !== undefined ||
    host.process?.versions?.node !== undefined ||
    // Under `nodejs_als`, no global shows it.
    host.navigator?.userAgent === 'Cloudflare-Workers',
);

export const newContextStore = <Value>(): ContextStore<Value> | undefined =>
  ask(() => {
    const Store = builtin('async_hooks')?.AsyncLocalStorage ?? host.AsyncLocalStorage;
    return Store && new Store<Value>();
  });

const scheduler = /* @__PURE__ */ askOnce(() => builtin('timers/promises')?.scheduler);

/** A page's timers are clamped, and in a hidden tab they ring once a second. Its messages are not. */
function byMessage(job: () => void): true {
  const { port1, port2 } = new host.MessageChannel();
  port1.onmessage = () => {
    port1.close();
    job();
  };
  port2.postMessage(undefined);
  return true;
}

const byTimer = (): Promise<void> =>
  new Promise((resolve) => {
    const isSet =
      ask(() => host.setImmediate && (host.setImmediate(resolve), true)) ??
      ask(() => host.document && byMessage(resolve));
    if (!isSet) setTimeout(resolve);
  });

/** Resolves once the event loop has had a turn. Fake timers do not hold back Node's own way. */
export const nextTurn = (): Promise<void> =>
  ask(() => scheduler()?.yield?.().catch(byTimer)) ?? byTimer();

/** Runs `job` after `ms`, if the host has a timer that fake ones leave alone. It holds no process. */
export function afterRealTime(ms: number, job: () => void): void {
  ask(() => {
    AbortSignal.timeout(ms).addEventListener('abort', job);
  });
}

/** The time in milliseconds. It never runs backwards, if the host has such a clock. */
export const steadyTime = (): number => ask(() => host.performance?.now?.()) ?? Date.now();

/** Node's way to add a listener for an abort that `stopImmediatePropagation()` does not skip. */
export const unstoppableAdder = /* @__PURE__ */ askOnce(() => {
  const events = builtin('events');
  // Other hosts have the function, and some only as a plain `addEventListener`.
  const probe = new AbortController();
  let isHeard = false as boolean;
  probe.signal.addEventListener('abort', (event) => {
    event.stopImmediatePropagation();
  });
  events?.addAbortListener(probe.signal, () => (isHeard = true));
  probe.abort(0);
  return isHeard ? events : undefined;
});

/** A signal that aborts with `signal`, if that is the host's own kind and the host can make one. */
export const dependentSignal = (signal: AbortSignal): AbortSignal | undefined =>
  ask(() =>
    signal instanceof AbortSignal && 'any' in AbortSignal ? AbortSignal.any([signal]) : undefined,
  );

/** An `AggregateError`, or an `Error` of that name and shape where the engine has none. */
export const aggregateError = (errors: unknown[], message: string): AggregateError =>
  ask(() => new AggregateError(errors, message)) ??
  Object.assign(new Error(message), { name: 'AggregateError', errors: [...errors] });

// Where an engine lacks one of these symbols, the key is the one that compilers use in its place.
type Keys = Partial<SymbolConstructor>;

export const asyncIterator: typeof Symbol.asyncIterator = ((Symbol as Keys).asyncIterator ??
  '@@asyncIterator') as typeof Symbol.asyncIterator;

export const dispose: typeof Symbol.dispose = ((Symbol as Keys).dispose ??
  /* @__PURE__ */ Symbol.for('Symbol.dispose')) as typeof Symbol.dispose;

export const asyncDispose: typeof Symbol.asyncDispose = ((Symbol as Keys).asyncDispose ??
  /* @__PURE__ */ Symbol.for('Symbol.asyncDispose')) as typeof Symbol.asyncDispose;
