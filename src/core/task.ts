// The rule for when, and in what async context, code runs.
//
//   A source never runs a callback: it only wakes. Callbacks run while a reader is polled, and it is
//   polled either by the call that reads, or later by a `Task` made in that call's context.
//
// A promise's reaction runs in the context in which `then` was called, whoever resolves it, and no
// fake timers replace promises. So everything that waits is built on them.

import { contextMaker, hasHiddenContext, type Context } from './host.js';
import type { Wake } from './reader.js';

export const settled = /* @__PURE__ */ Promise.resolve();

/** Runs `job` in a microtask. For the library's own steps; one that polls needs a `Task`. */
export function soon(job: () => void): void {
  void settled.then(job);
}

/** A job that runs in a microtask after each wake, in the context in which the task was made. */
export class Task {
  readonly #job: () => void;
  // Opens the gate behind which the job waits. Unset from a wake until the job starts.
  #open: (() => void) | undefined;

  constructor(job: () => void) {
    this.#job = job;
    this.#shutGate();
  }

  readonly wake: Wake = () => {
    const open = this.#open;
    if (!open) return;
    this.#open = undefined;
    open();
  };

  #shutGate(): void {
    void new Promise<void>((open) => {
      this.#open = open;
    }).then(this.#run);
  }

  readonly #run = (): void => {
    this.#shutGate();
    this.#job();
  };
}

/** A task for an operator that reads ahead, which follows its reader from context to context. */
export class MovableTask {
  readonly #job: () => void;
  #task: Task;

  constructor(job: () => void) {
    this.#job = job;
    this.#task = this.#make();
  }

  readonly wake: Wake = () => {
    this.#task.wake();
  };

  /** From now on the job runs in the current context. An earlier wake is forgotten. */
  moveHere(): void {
    this.#task = this.#make();
  }

  #make(): Task {
    const task = new Task(() => {
      if (task === this.#task) this.#job();
    });
    return task;
  }
}

/** Where there is no async context, as in a browser. */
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

/** The current context, for one job. The job runs at once, or in a microtask on an older Node. */
export function captureContext(): Context {
  return contextMaker()?.() ?? (hasHiddenContext() ? promisedContext() : noContext);
}

/** Runs `step` now, and in `context` if there is one. */
export function runIn<Output>(context: Context | undefined, step: () => Output): Output {
  let output!: Output;
  (context ?? noContext).runInAsyncScope(() => (output = step()), undefined, undefined);
  return output;
}

/** For a step that cannot wait for a microtask: it runs in the current context, if Node lets it. */
export function bindContext<Input extends unknown[], Output>(
  step: (...input: Input) => Output,
): (...input: Input) => Output {
  const context = contextMaker()?.();
  return (...input) => runIn(context, () => step(...input));
}
