// `close()` waits for a pool's listeners, unless they are waiting for its caller. The async context
// says in which call of a listener the caller runs, and that call is waited for:
//
//   - by the listeners of its own pool;
//   - by the call in which its pool was made;
//   - by each call that is closing its pool.

import type { WorkCallback, WorkContext } from '../core/attempt.js';
import { isThenable, noop } from '../core/functions.js';
import { ask, askOnce, newContextStore } from '../core/host.js';
import { luggage } from '../core/task.js';
import { callSite } from '../core/stack.js';
import { Teardown } from '../core/teardown.js';

/** One call of a listener. It is emptied when it is over, since what it started may outlive it. */
interface Call {
  of: ListenerCalls | undefined;
}

// One store serves every pool, and only while it is in use: on Node 20, each slows every promise.
const store = /* @__PURE__ */ askOnce(() => {
  const made = newContextStore<Call | undefined>();
  made?.run({ of: undefined }, noop);
  return made;
});
const usage = { count: 0 };

const currentCall = (): Call | undefined => (usage.count > 0 ? store()?.getStore() : undefined);

function stopUsing(): void {
  if (--usage.count === 0) ask(() => store()?.disable?.());
}

function runAs<Result>(call: Call | undefined, job: () => Result): Result {
  const contexts = store();
  return contexts ? contexts.run(call, job) : job();
}

function keepingCall<Output>(step: () => Output): () => Output {
  const call = currentCall();
  return call ? () => runAs(call, step) : step;
}

/** The calls of one pool's listeners that are still running. */
export class ListenerCalls {
  readonly #onError: (error: unknown) => void;
  readonly #maker = currentCall();
  readonly #closers = new Set<Call | undefined>();
  readonly #pending = new Teardown();
  #depth = 0;

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  call(listener: () => unknown): void {
    const call: Call = { of: this };
    const finish = (): void => {
      call.of = undefined;
      stopUsing();
    };
    usage.count++;
    luggage.take = keepingCall;
    this.#depth++;
    const isAsync = runAs(call, () => {
      try {
        const result = listener();
        if (!isThenable(result)) return false;
        this.#pending.track(this.awaitPoolListener(result, finish));
        return true;
      } catch (error) {
        this.#onError(error);
        return false;
      }
    });
    this.#depth--;
    if (!isAsync) finish();
  }

  /** Runs a worker, which is no part of the listener that may have added its item. */
  apart<Item>(worker: WorkCallback<Item>, item: Item, context: WorkContext): unknown {
    if (usage.count === 0) return worker(item, context);
    return runAs(this.#maker ?? { of: undefined }, worker.bind(undefined, item, context));
  }

  /** Waits for `idle`, and then for the listeners, if they do not wait for the caller. */
  async finishAfter(idle: Promise<void>): Promise<void> {
    const caller = currentCall();
    if (this.#waitFor(caller)) return idle;
    this.#closers.add(caller);
    await idle;
    await this.#pending.exit;
    this.#closers.delete(caller);
  }

  /** Not private, so that a minifier leaves its name, which is looked for in a stack. */
  async awaitPoolListener(result: PromiseLike<unknown>, finish: () => void): Promise<void> {
    try {
      await result;
    } catch (error) {
      this.#onError(error);
    }
    finish();
  }

  #waitFor(caller: Call | undefined): boolean {
    if (usage.count === 0) return false;
    // Inside a listener's own call, a caller with no context has only been bound to another.
    if (!caller && this.#depth > 0) return true;
    if (!store()) return this.#seemsToBeCalling();
    const waiting = new Set([caller]);
    for (const call of waiting) {
      const calls = call?.of;
      if (calls === this) return true;
      if (calls) for (const other of [calls.#maker, ...calls.#closers]) waiting.add(other);
    }
    return false;
  }

  /** For a host with no async context. Past an `await`, only an async stack can tell. */
  #seemsToBeCalling(): boolean {
    return !!this.#pending.exit && !!callSite().stack?.includes('awaitPoolListener');
  }
}
