// A timeout or an overflow is noticed in a timer or in an `emit`, whose stack is of no use to a
// user. These functions give such an error the stack of the code that was waiting.

/** The library's errors that have not reached a caller yet. */
const marked = /* @__PURE__ */ new WeakSet<Error>();

/** The stack of a call that may fail later. Capturing it costs microseconds. */
export type CallSite = Error;
export const callSite = (): CallSite => new Error();

/**
 * Never throws, although a host's `stack` may be anything or may throw, and an error may be frozen.
 */
function restack(error: Error, site: CallSite, headOf: (stack: string) => string): void {
  try {
    const [own, frames]: unknown[] = [error.stack, site.stack];
    if (typeof own !== 'string' || typeof frames !== 'string') return;
    error.stack = headOf(own) + frames.replace(/^Error.*\n?/, '');
  } catch {
    // The error keeps the stack that it has.
  }
}

/** Replaces the stack of `error` with the stack that `site` captured. */
export function withStackOf<Placed extends Error>(error: Placed, site: CallSite): Placed {
  // V8 starts a stack with the name and the message. Other engines list only the frames.
  restack(error, site, (own) => (own.includes(error.message) ? `${String(error)}\n` : ''));
  return error;
}

/** Marks `error`, so that it gets the stack of the first caller that receives it. */
export function needsCallerStack<Marked extends Error>(error: Marked): Marked {
  marked.add(error);
  return error;
}

/** Adds the current stack to a marked error. */
export function addCallerStack(error: unknown): unknown {
  if (marked.delete(error as Error)) restack(error as Error, callSite(), (own) => `${own}\n`);
  return error;
}

/**
 * Rejects a waiting promise. A marked error is rethrown from an async function, because V8 then
 * traces its stack to the code that awaits the promise.
 */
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
