// Everything that the library needs from its host, apart from the language and `setTimeout`. A host
// may lack a feature, or have a stub that throws, as edge runtimes do. Both count as absent.

/** An async context that was captured earlier. */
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
  // It is read from `host`, because Next.js warns about the bare name in an edge route.
  MessageChannel: new () => MessageChannel;
  navigator?: { userAgent?: string };
  performance?: { now?(): number };
  setImmediate?: (job: () => void) => unknown;
};

/** Returns the result of `question`, or `undefined` if it throws. */
export function ask<Answer>(question: () => Answer): Answer | undefined {
  try {
    return question();
  } catch {
    return undefined;
  }
}

/**
 * Calls `question` only at the first use, because a stub that throws is slow, and some hosts log
 * it.
 */
export function askOnce<Answer>(question: () => Answer): () => Answer | undefined {
  let asked: { answer: Answer | undefined } | undefined;
  return () => (asked ??= { answer: ask(question) }).answer;
}

// Node's modules are not imported, so that the package also loads on hosts that lack them.
const builtin = <Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined =>
  ask(() => host.process?.getBuiltinModule?.(name));

/** Returns the function that captures the current async context, if the host has one. */
export const contextMaker = /* @__PURE__ */ askOnce(() => {
  const Resource = builtin('async_hooks')?.AsyncResource;
  // This is Node's default. It is written out because Node's own object of defaults is slow to
  // read.
  const options = { requireManualDestroy: false };
  const make = Resource && ((): Context => new Resource('emitloop', options));
  make?.().runInAsyncScope(() => undefined, undefined, undefined);
  return make;
});

/**
 * Returns a context that holds no `AsyncLocalStorage` store. Node has no call for that, but it
 * keeps what a resource has captured in objects under symbol keys, which this function clears. On
 * other hosts the result is the current context.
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

/** Whether promises may carry an async context, even though `contextMaker` cannot capture it. */
export const hasHiddenContext = /* @__PURE__ */ askOnce(
  () =>
    host.AsyncLocalStorage !== undefined ||
    host.process?.versions?.node !== undefined ||
    // With the `nodejs_als` flag, no global variable shows that there is a context.
    host.navigator?.userAgent === 'Cloudflare-Workers',
);

export const newContextStore = <Value>(): ContextStore<Value> | undefined =>
  ask(() => {
    const Store = builtin('async_hooks')?.AsyncLocalStorage ?? host.AsyncLocalStorage;
    return Store && new Store<Value>();
  });

const scheduler = /* @__PURE__ */ askOnce(() => builtin('timers/promises')?.scheduler);

/**
 * A browser clamps timers, and in a hidden tab fires them once a second. It does not delay
 * messages.
 */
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

/** Resolves after a turn of the event loop. On Node, fake timers do not delay it. */
export const nextTurn = (): Promise<void> =>
  ask(() => scheduler()?.yield?.().catch(byTimer)) ?? byTimer();

/**
 * Runs `job` after `ms`, on a timer that fake timers leave alone and that does not keep the process
 * alive. Where the host has no such timer, the job never runs.
 */
export function afterRealTime(ms: number, job: () => void): void {
  ask(() => {
    AbortSignal.timeout(ms).addEventListener('abort', job);
  });
}

/** The time in milliseconds, from a monotonic clock if the host has one. */
export const steadyTime = (): number => ask(() => host.performance?.now?.()) ?? Date.now();

/** Node's `events` module, if `stopImmediatePropagation()` cannot skip its `addAbortListener`. */
export const unstoppableAdder = /* @__PURE__ */ askOnce(() => {
  const events = builtin('events');
  // Other hosts have the function too, but on some it is only a plain `addEventListener`.
  const probe = new AbortController();
  let isHeard = false as boolean;
  probe.signal.addEventListener('abort', (event) => {
    event.stopImmediatePropagation();
  });
  events?.addAbortListener(probe.signal, () => (isHeard = true));
  probe.abort(0);
  return isHeard ? events : undefined;
});

/**
 * Returns a new signal that follows `signal`, if that is a native signal and the host can create
 * one.
 */
export const dependentSignal = (signal: AbortSignal): AbortSignal | undefined =>
  ask(() =>
    signal instanceof AbortSignal && 'any' in AbortSignal ? AbortSignal.any([signal]) : undefined,
  );

/** An `AggregateError`, or an `Error` of that name and shape where the engine has none. */
export const aggregateError = (errors: unknown[], message: string): AggregateError =>
  ask(() => new AggregateError(errors, message)) ??
  Object.assign(new Error(message), { name: 'AggregateError', errors: [...errors] });

// Where an engine lacks one of these symbols, the key is the one that compilers use instead.
type Keys = Partial<SymbolConstructor>;

export const asyncIterator: typeof Symbol.asyncIterator = ((Symbol as Keys).asyncIterator ??
  '@@asyncIterator') as typeof Symbol.asyncIterator;

export const dispose: typeof Symbol.dispose = ((Symbol as Keys).dispose ??
  /* @__PURE__ */ Symbol.for('Symbol.dispose')) as typeof Symbol.dispose;

export const asyncDispose: typeof Symbol.asyncDispose = ((Symbol as Keys).asyncDispose ??
  /* @__PURE__ */ Symbol.for('Symbol.asyncDispose')) as typeof Symbol.asyncDispose;
