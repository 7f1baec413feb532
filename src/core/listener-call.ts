// Which call of a pool's listener the running code belongs to. The answer travels in the async context.
// A pool needs it so that `close()` does not wait for a listener that is waiting for `close()`.

import { noop } from './functions.js';
import { ask, askOnce, newContextStore, type ContextStore } from './host.js';

/** One call of a listener. `owner` is unset once it is over, since what it started may outlive it. */
export interface ListenerCall {
  owner: object | undefined;
}

/** One store serves every pool. */
export const callStore = /* @__PURE__ */ askOnce(() => {
  const store = newContextStore<ListenerCall | undefined>();
  store?.run({ owner: undefined }, noop);
  return store;
});

// The store is enabled only while a listener is running, because on Node 20 it slows every promise.
// `startCall` sets `store`, so that a program with no pool does not bundle the code that creates it.
const running: { count: number; store?: ContextStore<ListenerCall | undefined> } = { count: 0 };

export const isAnyListenerRunning = (): boolean => running.count > 0;

export const currentCall = (): ListenerCall | undefined =>
  running.count > 0 ? running.store?.getStore() : undefined;

export function startCall(owner: object): ListenerCall {
  running.count++;
  running.store = callStore();
  return { owner };
}

export function endCall(call: ListenerCall): void {
  call.owner = undefined;
  if (--running.count === 0) ask(() => running.store?.disable?.());
}

export function runAs<Result>(call: ListenerCall | undefined, job: () => Result): Result {
  const { store } = running;
  return store ? store.run(call, job) : job();
}

/** Returns `step` bound to the current call, for a step that will run in another async context. */
export function bindCall<Output>(step: () => Output): () => Output {
  const call = currentCall();
  return call ? () => runAs(call, step) : step;
}
