import { emptyContext } from '../core/host.js';
import type { Failure } from '../core/reader.js';
import { runIn } from '../core/task.js';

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
