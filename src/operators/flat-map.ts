import type { Driver } from '../core/driver.js';
import {
  IN_MEMORY,
  delegating,
  flattening,
  currentEpoch,
  ON_DEMAND,
  type SourceState,
} from '../core/source-state.js';
import { isPromised, openInner, type Opened } from '../iterators/iterable.js';
import type { Scope } from '../core/scope.js';
import { END, isItem, type Reader } from '../core/reader.js';
import { Transform, type Callback } from './transform.js';

/**
 * A plain iterable arrives with its outer item, so a loop on a `share` that closes waits for it. It
 * may also be a socket that has more to come, so a loop that joins while it is open gets the rest.
 */
function innerStateOf({ driver, source }: Opened<unknown>): SourceState {
  const { state } = driver;
  if (source === driver || state.lastEpoch() === IN_MEMORY) return state;
  const openedAt = currentEpoch();
  return delegating(() => state, {
    lastEpoch: () => (currentEpoch() === openedAt ? IN_MEMORY : ON_DEMAND),
    nextEpoch: () => IN_MEMORY,
  });
}

/** Yields the items of each iterable that `callback` returns, one iterable after another. */
export function flatMap<Item, Output>(
  source: Driver<Item>,
  scope: Scope,
  callback: Callback<Item>,
): Reader<Output> {
  // The iterable is opened as soon as it arrives, so that it is released if the reader has exited.
  const open = (result: unknown): Opened<Output> => openInner(scope, result);
  const inners = new Transform<Item, Opened<Output>>(
    source,
    (value, index) => {
      const result = callback(value, index);
      return isPromised(result) ? Promise.resolve(result).then(open) : open(result);
    },
    (opened) => opened as Opened<Output>,
  );
  let inner: Opened<Output> | undefined;
  let innerState: SourceState | undefined;

  return {
    state: flattening(inners.state, () => innerState),
    poll(wake) {
      for (;;) {
        if (inner) {
          const item = inner.driver.poll(wake);
          if (item !== END) return item;
          scope.dropInner(inner.source);
          inner = innerState = undefined;
        }
        const next = inners.poll(wake);
        if (!isItem(next)) return next;
        inner = next;
        innerState = innerStateOf(next);
      }
    },
  };
}
