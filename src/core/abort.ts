type OnAbort = () => void;

const watchers = /* @__PURE__ */ new WeakMap<AbortSignal, Set<OnAbort>>();

function notify(this: AbortSignal): void {
  for (const onAbort of watchers.get(this) as Set<OnAbort>) onAbort();
}

/**
 * Calls `onAbort` when `signal` aborts, until the returned function is called. All watchers of a
 * signal share one listener, so any number of loops stays under Node's listener warning.
 */
export function watchAbort(signal: AbortSignal, onAbort: OnAbort): () => void {
  const all = watchers.get(signal) ?? new Set();
  watchers.set(signal, all);
  if (all.size === 0) signal.addEventListener('abort', notify);
  all.add(onAbort);
  return () => {
    if (all.delete(onAbort) && all.size === 0) signal.removeEventListener('abort', notify);
  };
}
