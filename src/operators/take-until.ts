import { emptyContext } from '../core/host.js';
import { type Failure, END, endWith, type Reader } from '../core/reader.js';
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

/** Has `look` called when `trigger` fires, and gives the function that says whether it has. */
function watch(trigger: Trigger, refs: RefCount, look: () => void): () => Outcome | undefined {
  if (!isThenable(trigger)) {
    watchWhileActive(refs, trigger, look);
    return () => (trigger.aborted ? {} : undefined);
  }
  const promised = watchOf(trigger);
  refs.watch((isActive) => {
    promised.watchers[isActive ? 'add' : 'delete'](look);
    if (promised.outcome) soon(look);
  });
  return () => promised.outcome;
}

/** Closes the flow at `trigger`. A rejection is thrown after what was received. */
export function takeUntil<Item>(
  source: Driver<Item>,
  scope: Scope,
  trigger: Trigger,
): Reader<Item> {
  let rejection: Failure | undefined;
  let isOpen = true;
  // A flow that has been closed needs the trigger no more, however active it is.
  const open = new RefCount();
  const look = (): void => {
    const outcome = isOpen && outcomeOf();
    if (!outcome) return;
    rejection = outcome.failure;
    scope.close();
  };
  const outcomeOf = watch(trigger, open, bindContext(look));
  scope.refs.watch(open.newRef());
  const stopLooking = (): undefined => {
    isOpen = false;
    open.end();
  };
  // An inner collection goes on after the outer flow's close, and may still be cut short.
  scope.own({
    close({ isInner }): undefined {
      if (!isInner) stopLooking();
    },
    cancel: stopLooking,
  });
  scope.useTimeSlice();
  look();
  return {
    poll(wake) {
      look();
      const item = source.poll(wake);
      return item === END ? endWith(rejection) : item;
    },
  };
}

export interface Outcome {
  readonly failure?: Failure;
}

/** What has become of a promise. */
export interface PromiseWatch {
  /** Unset while it is pending. */
  outcome: Outcome | undefined;
  readonly watchers: Set<() => void>;
}

/** A reaction cannot be taken off a promise. So each pending promise gets one, for all its flows. */
const watches = /* @__PURE__ */ new WeakMap<object, PromiseWatch>();

export function watchOf(promise: PromiseLike<unknown>): PromiseWatch {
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
  // The reaction keeps its context for as long as the promise is pending.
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
