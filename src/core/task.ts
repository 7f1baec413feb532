// A source never runs an operator's callback: it only calls `wake`. Such callbacks run while a
// reader is polled. The poll is made either by the call that reads, or later by a `Task` that was
// created in that call's async context. Only options such as `filter` run inside `emit`.
//
// Tasks are built on promises for two reasons. A promise's reaction runs in the context in which
// `then` was called, whoever resolves it, and fake timers do not replace promises.

import { contextMaker, hasHiddenContext, type Context } from './host.js';
import type { Wake } from './reader.js';

export const settled = /* @__PURE__ */ Promise.resolve();

/**
 * Runs `job` in a microtask. A job that polls may run user callbacks, and needs a `Task` instead.
 */
export function soon(job: () => void): void {
  void settled.then(job);
}

/**
 * Runs a job in a microtask after each wake, in the async context in which the task was created.
 */
export class Task {
  readonly #job: () => void;
  // Resolves the promise that the job waits for. It is unset from a wake until the job starts.
  #resolve: (() => void) | undefined;

  constructor(job: () => void) {
    this.#job = job;
    this.#waitForWake();
  }

  readonly wake: Wake = () => {
    const resolve = this.#resolve;
    if (!resolve) return;
    this.#resolve = undefined;
    resolve();
  };

  #waitForWake(): void {
    void new Promise<void>((resolve) => {
      this.#resolve = resolve;
    }).then(this.#run);
  }

  readonly #run = (): void => {
    this.#waitForWake();
    this.#job();
  };
}

/** The context for a host that has no async context, such as a browser. */
const noContext: Context = {
  runInAsyncScope(job, self, input) {
    job.call(self, input);
  },
};

/** On Node before 20.16, a context can be entered only through a promise, and only once. */
function promisedContext(): Context {
  let enter: (job: () => void) => void;
  void new Promise<() => void>((resolve) => (enter = resolve)).then((job) => {
    job();
  });
  return {
    runInAsyncScope(job, self, input) {
      enter(() => {
        job.call(self, input);
      });
    },
  };
}

/**
 * Captures the current context for one job. The job runs at once, or in a microtask on an older
 * Node.
 */
export function captureContext(): Context {
  return contextMaker()?.() ?? (hasHiddenContext() ? promisedContext() : noContext);
}

/** Runs `step` now, and in `context` if there is one. */
export function runIn<Output>(context: Context | undefined, step: () => Output): Output {
  let output!: Output;
  (context ?? noContext).runInAsyncScope(() => (output = step()), undefined, undefined);
  return output;
}

/**
 * Binds `step` to the current context, where the host allows that. The step still runs
 * synchronously.
 */
export function bindContext<Input extends unknown[], Output>(
  step: (...input: Input) => Output,
): (...input: Input) => Output {
  const context = contextMaker()?.();
  return (...input) => runIn(context, () => step(...input));
}
