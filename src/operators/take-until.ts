import { watchAbort } from '../core/abort.js';
import { isSignal, rule, type Rule } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { isThenable } from '../core/functions.js';
import type { Owner } from '../core/owner.js';
import { END, endWith, type Failure, type Reader } from '../core/reader.js';

export type Trigger = AbortSignal | PromiseLike<unknown>;

export const aTrigger: Rule = /* @__PURE__ */ rule(
  'an AbortSignal or a promise',
  (value) => isSignal(value) || isThenable(value),
);

type Watcher = (failure?: Failure) => void;

/** A reaction cannot be taken off a promise. So each pending promise gets one, for all its flows. */
const watchersOf = /* @__PURE__ */ new WeakMap<object, Set<Watcher>>();

function startWatching(promise: PromiseLike<unknown>): Set<Watcher> {
  const watchers = new Set<Watcher>();
  const notify = (failure?: Failure): void => {
    watchersOf.delete(promise);
    for (const watcher of watchers) watcher(failure);
  };
  watchersOf.set(promise, watchers);
  Promise.resolve(promise).then(
    () => {
      notify();
    },
    (error: unknown) => {
      notify({ error });
    },
  );
  return watchers;
}

/** Calls `watcher` when `trigger` aborts or settles, until the returned function is called. */
function watch(trigger: Trigger, watcher: Watcher): () => unknown {
  if (isThenable(trigger)) {
    const watchers = (watchersOf.get(trigger) ?? startWatching(trigger)).add(watcher);
    return () => watchers.delete(watcher);
  }
  if (trigger.aborted) watcher();
  return watchAbort(trigger, watcher);
}

/** Closes the flow at `trigger`. A rejection is thrown after what was received. */
export function takeUntil<Item>(
  source: Driver<Item>,
  owner: Owner,
  trigger: Trigger,
): Reader<Item> {
  owner.giveTurns();
  let rejection: Failure | undefined;
  const unwatch = watch(trigger, (failure) => {
    rejection = failure;
    owner.close();
  });
  owner.onClose(unwatch);
  return {
    poll(wake) {
      const item = source.poll(wake);
      return item === END ? endWith(rejection) : item;
    },
  };
}
