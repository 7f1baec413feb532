import type { Driver } from '../core/driver.js';
import {
  AT_HAND,
  behind,
  flattening,
  moments,
  ON_DEMAND,
  type Origin,
} from '../core/source-state.js';
import { isPromised, openInner, type Opened } from '../iterators/iterable.js';
import type { Owner } from '../core/scope.js';
import { END, isItem, type Reader } from '../core/reader.js';
import { Transform, type Callback } from './transform.js';

/**
 * A bare iterable has arrived with its item, so a loop that closes waits for it. It may also be a
 * socket with news still to come, so a loop that joins while it is open gets the rest.
 */
function originOf({ driver, source }: Opened<unknown>): Origin {
  const { origin } = driver;
  if (source === driver || origin.latest() === AT_HAND) return origin;
  const openedAt = moments.now;
  return behind(() => origin, {
    latest: () => (moments.now === openedAt ? AT_HAND : ON_DEMAND),
    oldest: () => AT_HAND,
  });
}

/** The items of each iterable that `callback` returns, one iterable after another. */
export function flatMap<Item, Output>(
  source: Driver<Item>,
  owner: Owner,
  callback: Callback<Item>,
): Reader<Output> {
  // Opened as it arrives, because the reader may have left by then.
  const open = (result: unknown): Opened<Output> => openInner(owner, result);
  const inners = new Transform<Item, Opened<Output>>(
    source,
    (value, index) => {
      const result = callback(value, index);
      return isPromised(result) ? Promise.resolve(result).then(open) : open(result);
    },
    (opened) => opened as Opened<Output>,
  );
  let inner: Opened<Output> | undefined;
  let innerOrigin: Origin | undefined;

  return {
    origin: flattening(inners.origin, () => innerOrigin),
    poll(wake) {
      for (;;) {
        if (inner) {
          const item = inner.driver.poll(wake);
          if (item !== END) return item;
          owner.dropInner(inner.source);
          inner = innerOrigin = undefined;
        }
        const next = inners.poll(wake);
        if (!isItem(next)) return next;
        inner = next;
        innerOrigin = originOf(next);
      }
    },
  };
}
