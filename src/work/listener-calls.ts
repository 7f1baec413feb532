// `close()` waits for a pool's listeners, unless they are waiting for the code that called `close()`.
// The async context says in which listener call that code runs. Such a call is waited for by:
//
//   - the listeners of its own pool;
//   - the call in which its pool was created;
//   - each call that is closing its pool.

import type { WorkCallback, WorkContext } from '../core/attempt.js';
import { isThenable } from '../core/functions.js';
import {
  callStore,
  currentCall,
  endCall,
  isAnyListenerRunning,
  runAs,
  startCall,
  type ListenerCall,
} from '../core/listener-call.js';
import { callSite } from '../core/stack.js';
import { Teardown } from '../core/teardown.js';

/** Calls the listeners of one pool, and tracks the calls that are still running. */
export class ListenerCalls {
  readonly #onError: (error: unknown) => void;
  readonly #creator = currentCall();
  readonly #closers = new Set<ListenerCall | undefined>();
  readonly #pending = new Teardown();
  #depth = 0;

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  call(listener: () => unknown): void {
    const call = startCall(this);
    this.#depth++;
    const isAsync = runAs(call, () => {
      try {
        const result = listener();
        if (!isThenable(result)) return false;
        this.#pending.track(this.awaitPoolListener(result, call));
        return true;
      } catch (error) {
        this.#onError(error);
        return false;
      }
    });
    this.#depth--;
    if (!isAsync) endCall(call);
  }

  /** Runs a worker outside the call of the listener that may have added its item. */
  runWorker<Item>(worker: WorkCallback<Item>, item: Item, context: WorkContext): unknown {
    if (!isAnyListenerRunning()) return worker(item, context);
    return runAs(this.#creator ?? { owner: undefined }, worker.bind(undefined, item, context));
  }

  /** Waits for `idle`, and then for the listeners, unless they are waiting for the caller. */
  async waitAfter(idle: Promise<void>): Promise<void> {
    const caller = currentCall();
    if (this.#areWaitingFor(caller)) return idle;
    this.#closers.add(caller);
    await idle;
    await this.#pending.exit;
    this.#closers.delete(caller);
  }

  /** This method is not private, so that a minifier keeps its name, which is looked for in a stack. */
  async awaitPoolListener(result: PromiseLike<unknown>, call: ListenerCall): Promise<void> {
    try {
      await result;
    } catch (error) {
      this.#onError(error);
    }
    endCall(call);
  }

  #areWaitingFor(caller: ListenerCall | undefined): boolean {
    if (!isAnyListenerRunning()) return false;
    // While a listener is on the stack, a caller with no call was only bound to another context.
    if (!caller && this.#depth > 0) return true;
    if (!callStore()) return this.#isListenerOnAsyncStack();
    const waiting = new Set([caller]);
    for (const call of waiting) {
      const calls = call?.owner as ListenerCalls | undefined;
      if (calls === this) return true;
      if (calls) for (const other of [calls.#creator, ...calls.#closers]) waiting.add(other);
    }
    return false;
  }

  /** On a host with no async context, only the async stack shows the caller after an `await`. */
  #isListenerOnAsyncStack(): boolean {
    return !!this.#pending.exit && !!callSite().stack?.includes('awaitPoolListener');
  }
}
