// A timeout or an overflow is noticed in a timer or in an `emit`, whose stack tells a user nothing.
// These give such an error the stack of the code that waited.

/** The library's errors that nobody has been told of yet. */
const marked = /* @__PURE__ */ new WeakSet<Error>();

/** The stack of a call that may fail later. Taking it costs microseconds. */
export type CallSite = Error;
export const callSite = (): CallSite => new Error();

/** A host may give anything as a stack, or throw, and an error may be frozen. None of that may show. */
function restack(error: Error, site: CallSite, headOf: (stack: string) => string): void {
  try {
    const [own, frames]: unknown[] = [error.stack, site.stack];
    if (typeof own !== 'string' || typeof frames !== 'string') return;
    error.stack = headOf(own) + frames.replace(/^Error.*\n?/, '');
  } catch {
    // The error keeps the stack that it has.
  }
}

/** Gives `error` the stack of the call that `site` was taken in. */
export function withStackOf<Placed extends Error>(error: Placed, site: CallSite): Placed {
  // V8 starts a stack with the name and the message. Other engines give only the frames.
  restack(error, site, (own) => (own.includes(error.message) ? `${String(error)}\n` : ''));
  return error;
}

/** Marks `error` as one that is to show whoever is told of it first. */
export function needsCallerStack<Marked extends Error>(error: Marked): Marked {
  marked.add(error);
  return error;
}

/** Adds the current stack to a marked error. */
export function addCallerStack(error: unknown): unknown {
  if (marked.delete(error as Error)) restack(error as Error, callSite(), (own) => `${own}\n`);
  return error;
}

/** Rejects a wait. For a marked error it goes by an async function, whose stack V8 traces to the waiter. */
export function rejectWaiter(
  waiter: { resolve: (value: never) => void; reject: (error: unknown) => void },
  error: unknown,
): void {
  if (!marked.has(error as Error)) {
    waiter.reject(error);
    return;
  }
  const rethrow = async (): Promise<never> => {
    await Promise.resolve();
    throw addCallerStack(error);
  };
  rethrow().then(waiter.resolve, waiter.reject);
}
