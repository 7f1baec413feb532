import { emptyContext } from '../core/host.js';
import { type Failure, END, endWith, type Outcome, type Reader } from '../core/reader.js';
import { runIn, bindContext, soon } from '../core/task.js';
import { RefCount } from '../core/ref-count.js';
import { isSignal, rule, type Rule } from '../core/check.js';
import type { Driver } from '../core/driver.js';
import { isThenable } from '../core/functions.js';
import type { Scope } from '../core/scope.js';
import { watchWhileActive } from '../core/signals.js';

export type Trigger = AbortSignal | PromiseLike<unknown>;

export const aTrigger: Rule = /* @__PURE__ */ rule(
  'an AbortSignal or a promise',
  (value) => isSignal(value) || isThenable(value),
);

/** Calls `check` when `trigger` fires. Returns a function that tells whether it has fired. */
function watch(trigger: Trigger, refs: RefCount, check: () => void): () => Outcome | undefined {
  if (!isThenable(trigger)) {
    watchWhileActive(refs, trigger, check);
    return () => (trigger.aborted ? {} : undefined);
  }
  const promised = watchOf(trigger);
  refs.watch((isActive) => {
    promised.watchers[isActive ? 'add' : 'delete'](check);
    if (promised.outcome) soon(check);
  });
  return () => promised.outcome;
}

/** Closes the flow when `trigger` fires. A rejection is thrown after the buffered items. */
export function takeUntil<Item>(
  source: Driver<Item>,
  scope: Scope,
  trigger: Trigger,
): Reader<Item> {
  let rejection: Failure | undefined;
  let isOpen = true;
  // A closed flow stops listening to the trigger, even while it is still active.
  const open = new RefCount();
  const check = (): void => {
    const outcome = isOpen && outcomeOf();
    if (!outcome) return;
    rejection = outcome.failure;
    scope.close();
  };
  const outcomeOf = watch(trigger, open, bindContext(check));
  scope.refs.watch(open.newRef());
  const stopChecking = (): undefined => {
    isOpen = false;
    open.end();
  };
  // An inner collection goes on after the outer flow has closed, so the trigger can still stop it.
  scope.own({
    close({ isInner }): undefined {
      if (!isInner) stopChecking();
    },
    cancel: stopChecking,
  });
  scope.useTimeSlice();
  check();
  return {
    poll(wake) {
      check();
      const item = source.poll(wake);
      return item === END ? endWith(rejection) : item;
    },
  };
}

/** The state of a promise, and the flows that are waiting for it. */
interface PromiseWatch {
  /** This is unset while the promise is pending. */
  outcome: Outcome | undefined;
  readonly watchers: Set<() => void>;
}

/**
 * A reaction cannot be removed from a promise, so all the flows that watch one share a reaction.
 */
const watches = /* @__PURE__ */ new WeakMap<object, PromiseWatch>();

function watchOf(promise: PromiseLike<unknown>): PromiseWatch {
  const known = watches.get(promise);
  if (known) return known;
  const watch: PromiseWatch = { outcome: undefined, watchers: new Set() };
  const settle = (outcome: Outcome): void => {
    watches.delete(promise);
    watch.outcome = outcome;
    for (const watcher of watch.watchers) watcher();
  };
  watches.set(promise, watch);
  const adopted = Promise.resolve(promise);
  // A reaction retains its async context while the promise is pending, so it gets an empty one.
  void runIn(emptyContext(), () =>
    adopted.then(
      () => {
        settle({});
      },
      (error: unknown) => {
        settle({ failure: { error } });
      },
    ),
  );
  return watch;
}
